-1
1
3
3
-1
6
7
-1
1
0
# hauls
20 30
# survey hauls
25
# lambdas
2
3
150
1
1
1
1
8
9
10
11
1 1 1 1
