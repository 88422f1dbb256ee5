graph [ directed 1
node [ id 1 label "a" ] node [ id 2 label "b" ] node [ id 3 label "c" ] node [ id 4 label "d" ] node [ id 5 label "e" ]
edge [ source 1 target 2 ] edge [ source 2 target 1 ] edge [ source 2 target 3 ] edge [ source 3 target 1 ]
edge [ source 3 target 4 ] edge [ source 4 target 5 ] edge [ source 5 target 5 ] ]
