# Peak load / squash load of a pinned I-column with bow L/1000. Half model, n elements in the half.
# lams = list of relative slendernesses, or "curve" for the 50 points 0.20, 0.24 ... 2.16.
source [file join [file dirname [info script]] common.tcl]
options {axis strong rs 0.5 lams {0.4 0.8 1.0 1.4 2.0} n 32 el force ip 3 nt 4 nb 20 nw 20 steps 100 grow 0 tol 1e-7 sys BandGeneral alg Newton}
set E 210000.; set fy 235.; set h 300.; set b 300.; set tw 11.; set tf 19.
set d [expr {$h-2*$tf}]; set A [expr {2*$b*$tf+$d*$tw}]
set I [expr {$axis eq "strong" ? ($b*$h**3-($b-$tw)*$d**3)/12 : (2*$tf*$b**3+$d*$tw**3)/12}]
if {$lams eq "curve"} {set lams {}; for {set i 0} {$i<50} {incr i} {lappend lams [expr {.2+.04*$i}]}}
foreach lam $lams {
  wipe; model basic -ndm 2 -ndf 3
  set L [expr {$lam*$pi*sqrt($E*$I/$A/$fy)}]; set w0 [expr {$L/1000}]
  uniaxialMaterial Steel01 1 $fy $E 0.
  isection 1 $axis $h $b $tw $tf 0 [expr {$rs*$fy}] $nt $nb $nw
  geomTransf Corotational 1
  for {set i 0} {$i<=$n} {incr i} {
    node $i [expr {$L/2*$i/$n}] [expr {$w0*sin($pi/2*$i/$n)}]
    if {$i} {beam $i [expr {$i-1}] $i 1}
  }
  fix 0 0 1 0; fix $n 1 0 1
  pattern Plain 1 Linear {load 0 [expr {$A*$fy}] 0 0}
  # step = (Perry first-yield deflection)/steps, or grow x the deflection so far if that is larger
  set phi [expr {(1+$w0*$A*150/$I+$lam**2)/2}]; set x [expr {$lam**2/($phi+sqrt($phi**2-$lam**2))}]
  set du [expr {$w0*$x/(1-$x)/$steps}]
  constraints Plain; numberer Plain; system $sys; test NormDispIncr $tol 25; algorithm $alg
  integrator DisplacementControl $n 2 $du; analysis Static
  set peak 0
  while 1 {
    if {[push $n 2 $du]} {append out " FAILED"; break}
    if {[getTime]<$peak} break
    set peak [getTime]
    if {$grow*[nodeDisp $n 2]>$du} {integrator DisplacementControl $n 2 [set du [expr {$grow*[nodeDisp $n 2]}]]}
  }
  append out [format " %.5f" $peak]
}
puts "RESULT$out cuts $cuts"
