# Peak load factor of a leaning portal frame with residual stresses; all loads proportional.
source [file join [file dirname [info script]] common.tcl]
options {n 16 el force ip 4 nt 2 nb 10 nw 10 du 0.05 tol 1e-6}
set E 205000.; set fy 235.; set sway [expr {5000./400}]
model basic -ndm 2 -ndf 3
uniaxialMaterial Steel01 1 $fy $E 1e-6
isection 1 strong 300 300 11 19 27 [expr {.5*$fy}] $nt $nb $nw
isection 2 strong 330 300 9.5 16.5 27 [expr {.5*$fy}] $nt $nb $nw
geomTransf Corotational 1
node 1 0 0; node 2 4000 0; node 3 $sway 5000; node 4 [expr {4000+$sway}] 5000
fix 1 1 1 1; fix 2 1 1 1
member 1 3 1 $n; member 2 4 1 $n; member 3 4 2 $n
pattern Plain 1 Linear {load 3 35e3 -2800e3 0; load 4 0 -2800e3 0}
constraints Plain; numberer RCM; system BandGeneral; test NormDispIncr $tol 25; algorithm Newton
integrator DisplacementControl 3 1 $du; analysis Static
set peak 0
while {[getTime]>=0.998*$peak} {
  if {[push 3 1 $du]} {puts "RESULT FAILED"; exit 1}
  if {[getTime]>$peak} {set peak [getTime]}
}
puts [format "RESULT %.4f" $peak]
