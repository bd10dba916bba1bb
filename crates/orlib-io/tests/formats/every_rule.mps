NAME uflp FREE
ROWS
 N cost
 E serve1
 E serve2
 L link1_1
 L link1_2
 L link2_2
 G min_open
 L max_open
COLUMNS
 MARKER 'MARKER' 'INTORG'
 y1 cost 4
 y1 link1_1 -1
 y1 link1_2 -1
 y1 min_open 1
 y1 max_open 1
 y2 cost -2.5
 y2 link2_2 -1
 y2 min_open 1
 y2 max_open 1
 y3 cost 9
 y3 min_open 1
 y3 max_open 1
 MARKER 'MARKER' 'INTEND'
 x1_1 cost 1 serve1 1
 x1_1 link1_1 1
 x1_2 cost 0 serve2 1
 x1_2 link1_2 1
 x2_2 cost -7 serve2 1
 x2_2 link2_2 1
RHS
 rhs serve1 1
 rhs serve2 1
 rhs min_open 2
 rhs max_open 2
BOUNDS
 FX bound y1 1
 UP bound y2 1
 FX bound y3 0
ENDATA
