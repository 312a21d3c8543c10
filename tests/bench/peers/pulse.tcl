# Bowed pinned bar under an axial force pulse. Half model (symmetry), n elements in the half.
source [file join [file dirname [info script]] common.tcl]
options {sec two P 2.3e6 td 0.08 n 32 el force ip 3 nf 40 dt 1e-4 hard 1e-6 tol 1e-7 sys BandGeneral alg Newton tend 0.6 guard 1}
set L 20000.; set w0 50.; set E 206000.; set fy 245.; set rho 7.85e-9
model basic -ndm 2 -ndf 3
uniaxialMaterial Steel01 1 $fy $E $hard
if {$sec eq "two"} {
  set c 282.843; set A 12000.; set I [expr {$A*$c*$c}]
  section Fiber 1 "fiber $c 0 6000. 1; fiber -$c 0 6000. 1"
} else {
  set c 300.; set A 120000.; set I 3.6e9
  foreach {y t} [strips -300 300 $nf] {append body "fiber $y 0 [expr {200*$t}] 1\n"}
  section Fiber 1 $body
}
geomTransf Corotational 1
set h [expr {$L/2/$n}]
for {set i 0} {$i<=$n} {incr i} {
  node $i [expr {$i*$h}] [expr {$w0*sin($pi*$i*$h/$L)}]
  if {$i} {mass $i 0 [expr {$rho*$A*$h*($i<$n ? 1 : .5)}] 0; beam $i [expr {$i-1}] $i 1}
}
fix 0 0 1 0; fix $n 1 0 1
# Newmark turns each jump into a ramp over one step, so the whole response is late by dt/2 (corrected in the printed times)
pattern Plain 1 "Rectangular 0 [expr {$td+$dt/2}]" {load 0 $P 0 0}
constraints Plain; numberer Plain; system $sys; test NormDispIncr $tol 30; algorithm {*}$alg
integrator Newmark 0.5 0.25; analysis Transient
set T1 [expr {2*$L*$L/$pi/sqrt($E*$I/$rho/$A)}]; set ta [expr {$tend-$T1}]
set peak 0; set ty 0; set sum 0; set wp $w0; set s1 0; set s2 0; set retries 0; set koff [expr {round($td/$dt)+1}]
for {set k 1} {$k<=round($tend/$dt)} {incr k} {
  # plain Newton diverges on the step where the force is removed: take that one with the elastic stiffness
  if {$k==$koff && $guard} {test NormDispIncr $tol 200; algorithm ModifiedNewton -initial}
  if {$k==$koff+1} {test NormDispIncr $tol 30; algorithm {*}$alg}
  if {[analyze 1 $dt]} {
    incr retries; test NormDispIncr $tol 200; set bad 1
    foreach try {{Newton -initialThenCurrent} {ModifiedNewton -initial} KrylovNewton NewtonLineSearch} {
      algorithm {*}$try; if {![set bad [analyze 1 $dt]]} break
    }
    if {$bad} {puts "RESULT FAILED t=[getTime]"; exit 1}
    test NormDispIncr $tol 30; algorithm {*}$alg
  }
  set t [expr {$k*$dt}]; set w [expr {$w0+[nodeDisp $n 2]}]
  if {$w>$peak} {set peak $w; if {$t<$td+$T1/2} {set first $w; set tp [expr {$t-$dt/2}]}}
  if {$t>$ta} {set f [expr {min(1.,($t-$ta)/$dt)}]; set sum [expr {$sum+$f*$dt*($w+($wp-$w)*$f/2)}]}
  set wp $w
  if {!$ty} {  ;# first yield of the outer face at midspan, extrapolated from the last two elastic steps
    if {$k>2 && 2*$s1-$s2>=$fy} {set ty [expr {$t-1.5*$dt+$dt*($fy-$s1)/($s1-$s2)}]}
    lassign [eleResponse $n localForce] N - - - - M
    set s2 $s1; set s1 [expr {abs($N)/$A+abs($M)*$c/$I}]
  }
}
puts [format "RESULT peak %.3f first %.3f at %.4f ty %.6f residual %.3f retries %d" $peak $first $tp $ty [expr {$sum/$T1}] $retries]
