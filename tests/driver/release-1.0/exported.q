// Time is scaled by a factor of 2: 2 units here are one of the source model.

// Name: stuck
// Expected: false (EXPECT:F)
A[] !deadlock

// Name: rewired
E<> Arm.cfg == 1

// Name: longest
// Expected: 8
sup{Arm.done}: Arm.y

// Name: values
bounds{Arm.busy}: n
