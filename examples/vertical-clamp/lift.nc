N000 G01 G90 Z40 FZ40     ; pick
N001 G01 G90 Z360 FZ60    ; clear the fixture
N002 G01 G90 Z200 FZ40    ; place
