Maximize
 a + 2 b + 3 big + 6 third + share + short + noisy
Subject To
 r: a + b + 3 third <= 2
Bounds
 big = 100000.333333
 third = 0.333333333333
 share = 0.40206185567
 short = 0.3
 noisy = 0.30000000000000004
Binary
 a b
End
