# Pushover of a regular frame, B bays by S storeys. Prints base shear (kN) at 0.5, 1 and 2 % roof drift.
# nc, nbm = elements per column, per beam; ipc, ipb = their integration points; nt, nw: see isection.
source [file join [file dirname [info script]] common.tcl]
options {B 3 S 10 G 100e3 el force nc 4 nbm 4 grade 1 ipc 5 ipb 5 nt 2 nw 8 steps 200 sys ProfileSPD num RCM alg Newton
         test NormDispIncr tol 1e-6 trace 0}
set E 210000.
model basic -ndm 2 -ndf 3
uniaxialMaterial Steel01 1 355. $E 0.01
isection 1 strong 400 300 13.5 24 0 0 $nt 1 $nw
isection 2 strong 400 180 8.6 13.5 0 0 $nt 1 $nw
geomTransf Corotational 1
for {set s 0} {$s<=$S} {incr s} {for {set c 0} {$c<=$B} {incr c} {
  set j [expr {100*$s+$c}]; node $j [expr {6000.*$c}] [expr {3500.*$s}]
  if {!$s} {fix $j 1 1 1; continue}
  set ip $ipc; member [expr {$j-100}] $j 1 $nc $grade
  if {$c} {set ip $ipb; member [expr {$j-1}] $j 2 $nbm $grade} else {append lateral "load $j 1000. 0 0\n"}
  append gravity "load $j 0 -$G 0\n"
}}
pattern Plain 1 Linear $gravity
constraints Plain; numberer $num; system {*}$sys; test $test $tol 25; algorithm {*}$alg
integrator LoadControl 1; analysis Static
if {[analyze 1]} {puts "RESULT FAILED under gravity"; exit 1}
loadConst -time 0
pattern Plain 2 Linear $lateral
set top [expr {100*$S}]; set du [expr {.02*3500*$S/$steps}]; set peak 0
integrator DisplacementControl $top 1 $du
for {set k 1} {$k<=$steps} {incr k} {
  if {[push $top 1 $du]} {append out " FAILED-at-drift-[expr {2.*$k/$steps}]%"; break}
  set V [expr {$S*[getTime]}]; if {$V>$peak} {set peak $V}
  if {$trace} {puts "$k [nodeDisp $top 1] $V"}
  if {4*$k==$steps || 2*$k==$steps || $k==$steps} {append out [format " %.2f" $V]}
}
puts "RESULT$out peak [format %.2f $peak] cuts $cuts"
