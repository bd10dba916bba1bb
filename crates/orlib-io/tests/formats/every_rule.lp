Minimize
 cost: + 4 y1 - 2.5 y2 + 9 y3 + x1_1 + 0 x1_2
 - 7 x2_2
Subject To
 serve1: + x1_1 = 1
 serve2: + x1_2 + x2_2 = 1
 link1_1: x1_1 - y1 <= 0
 link1_2: x1_2 - y1 <= 0
 link2_2: x2_2 - y2 <= 0
 min_open: + y1 + y2 + y3 >= 2
 max_open: + y1 + y2 + y3 <= 2
Bounds
 y1 = 1
 0 <= y2 <= 1
 y3 = 0
General
 y1
 y2
 y3
End
