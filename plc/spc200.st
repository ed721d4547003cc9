(* Function blocks for a PLC that reaches spc200 over Modbus. Plain IEC 61131-3 Structured Text.

   The PLC's Modbus master must, over and over and at any period,
     write holding registers 3000 to 3019 from Commands, in one request (function 16), and
     read  input registers 0 to 49 into Status, in one request (function 4).

   Call SPC200_Link once in every cycle, and then every other block, all with the same SPC200_REF.

   No pulse here has a length. Each write carries a number, which the controller sends back once it has
   acted on that write. A block changes a level, takes the number as its ticket, and waits for it.

   A block begins on a rising edge of Execute. It never waits to begin and never tries again, so nothing
   moves long after it was asked for. Done and Error last while Execute does, and at least one cycle.

   ErrorId  1  there is no link, or SPC200_Link says Miswired
            2  the controller is not ready
            3  an input is out of range, or the controller is in the other mode
            4  another block is using this task or line
            5  the controller refused; see FaultCode and its log
            6  a stop, a reset or a fault cut it short
            7  Timeout has run out, and the axes were stopped *)

TYPE
  SPC200_STATUS : ARRAY [0..49] OF WORD;
  SPC200_COMMANDS : ARRAY [0..19] OF WORD;
  (* In mm, by position register and by axis: 0 X, 1 Y, 2 Z, 3 U. *)
  SPC200_POSITIONS : ARRAY [0..99, 0..3] OF REAL;

  (* What the blocks share. Leave its fields to them. *)
  SPC200_REF : STRUCT
    (* From SPC200_Link *)
    Ticket : DINT := 1;          (* the number of the next write *)
    Echo : DINT;                 (* that of the last write which the controller has acted on *)
    Connected : BOOL;
    IsStartStop : BOOL;
    IsLowFirst : BOOL;
    Faulted : BOOL;
    NewFault : BOOL;             (* for one cycle, also if the fault has cleared between two polls *)
    Alive : BOOL;                (* READY, with no reset under way *)
    Released : BOOL;             (* STOP = 1 *)
    Outputs : WORD;
    RecipeState : WORD;
    (* To SPC200_Link *)
    Clock : ARRAY [0..1] OF BOOL;   (* CLK or SYNC_I, by task *)
    StartPulse : BOOL;
    ResetPulse : BOOL;
    HoldStop : BOOL;
    AskStop : BOOL;
    Words : ARRAY [6..18] OF WORD;  (* records, programs and recipe, at their places in Commands *)
    (* Among the blocks *)
    TaskTaken : ARRAY [0..1] OF BOOL;
    StartTaken : BOOL;
    ResetTaken : BOOL;
    RecipeTaken : BOOL;
  END_STRUCT;
END_TYPE

(* Whether Echo has reached Ticket. The numbers run from 1 to 65535, and round again. *)
FUNCTION SPC200_Seen : BOOL
  VAR_INPUT
    Echo : DINT;
    Ticket : DINT;
  END_VAR
  SPC200_Seen := (Echo - Ticket + 65535) MOD 65535 < 32768;
END_FUNCTION

FUNCTION SPC200_Dint : DINT
  VAR_INPUT
    First : WORD;
    Second : WORD;
    IsLowFirst : BOOL;
  END_VAR
  SPC200_Dint := INT_TO_DINT(WORD_TO_INT(SEL(IsLowFirst, First, Second))) * 65536
    + WORD_TO_DINT(SEL(IsLowFirst, Second, First));
END_FUNCTION

(* A line that, once it has fallen, stays 0 until the controller has seen that. *)
FUNCTION_BLOCK SPC200_HeldLow
  VAR_INPUT
    Level : BOOL;
    Connected : BOOL;
    Echo : DINT;
    Ticket : DINT;
  END_VAR
  VAR_OUTPUT
    Line : BOOL;
  END_VAR
  VAR
    Unseen : BOOL;
    FellAt : DINT;
  END_VAR
  IF Line AND NOT Level THEN
    Unseen := TRUE;
    FellAt := Ticket;
  ELSIF NOT Connected THEN
    FellAt := Ticket;
  ELSIF SPC200_Seen(Echo, FellAt) THEN
    Unseen := FALSE;
  END_IF;
  Line := Level AND NOT Unseen;
END_FUNCTION_BLOCK

(* Turns Status into plain values, and what the other blocks ask for into Commands.
   Commands[1] to [5], the free inputs, are left to your program. *)
FUNCTION_BLOCK SPC200_Link
  VAR_INPUT
    Enable : BOOL;               (* FALSE turns the regulators off *)
    Halt : BOOL;                 (* TRUE stops the axes. One cycle is enough *)
    LinkTimeout : TIME := T#1s;  (* at least three polls *)
  END_VAR
  VAR_IN_OUT
    Spc : SPC200_REF;
    Status : SPC200_STATUS;
    Commands : SPC200_COMMANDS;
  END_VAR
  VAR_OUTPUT
    Connected : BOOL;            (* both ways *)
    Miswired : BOOL;             (* STOP or I0.8 belongs to another port, so Halt would stop nothing *)
    Ready : BOOL;                (* for an order or a start *)
    Faulted : BOOL;
    FaultCode : DWORD;
    PositionX : REAL;            (* measured, in mm *)
    PositionY : REAL;
    PositionZ : REAL;
    PositionU : REAL;
  END_VAR
  VAR
    Silence : TON;
    EnableLine : SPC200_HeldLow;
    StopLine : SPC200_HeldLow;
    Echo : DINT;
    IsFresh : BOOL;
    Answers : INT;
    FaultCount : WORD;
    Lines : WORD;
    Index : INT;
  END_VAR

  (* The first new echo may answer a write from before a break, or from before this PLC restarted. *)
  Echo := WORD_TO_DINT(Status[40]);
  IsFresh := Echo <> Spc.Echo AND SPC200_Seen(Spc.Ticket, Echo);
  Silence(IN := NOT IsFresh, PT := LinkTimeout);
  IF Silence.Q OR Echo = 0 THEN
    Answers := 0;
  ELSIF IsFresh AND Answers < 2 THEN
    Answers := Answers + 1;
  END_IF;
  Miswired := Status[46] <> WORD#0 AND (Status[41] AND WORD#16#180) <> WORD#16#180;
  Connected := Answers = 2 AND NOT Miswired;

  (* The register reads 12345678, whose low word is 16#614E. *)
  Spc.IsLowFirst := Status[46] = WORD#16#614E;
  FaultCode := DINT_TO_DWORD(SPC200_Dint(Status[10], Status[11], Spc.IsLowFirst));
  Faulted := FaultCode <> DWORD#0;
  PositionX := DINT_TO_REAL(SPC200_Dint(Status[20], Status[21], Spc.IsLowFirst)) / 100.0;
  PositionY := DINT_TO_REAL(SPC200_Dint(Status[22], Status[23], Spc.IsLowFirst)) / 100.0;
  PositionZ := DINT_TO_REAL(SPC200_Dint(Status[24], Status[25], Spc.IsLowFirst)) / 100.0;
  PositionU := DINT_TO_REAL(SPC200_Dint(Status[26], Status[27], Spc.IsLowFirst)) / 100.0;

  (* Without a link the orders have failed, so STOP = 0 is the first thing that the controller hears again. *)
  EnableLine(Level := Enable, Connected := Connected, Echo := Echo, Ticket := Spc.Ticket);
  StopLine(Level := Connected AND NOT (Halt OR Spc.HoldStop OR Spc.AskStop),
    Connected := Connected, Echo := Echo, Ticket := Spc.Ticket);
  Spc.AskStop := FALSE;

  Spc.Echo := Echo;
  Spc.Connected := Connected;
  Spc.Faulted := Faulted;
  Spc.Outputs := Status[0];
  Spc.NewFault := Status[42] <> FaultCount;
  FaultCount := Status[42];
  Spc.RecipeState := Status[43];
  Spc.IsStartStop := Status[48] = WORD#1;
  Spc.Alive := Connected AND EnableLine.Line AND (Spc.Outputs AND WORD#16#80) <> WORD#0
    AND NOT Spc.NewFault AND NOT Spc.HoldStop;
  Spc.Released := StopLine.Line;
  Ready := Spc.Alive AND Spc.Released;

  Lines := WORD#0;
  IF Spc.Clock[1] THEN Lines := Lines OR WORD#16#20; END_IF;
  IF Spc.Clock[0] THEN Lines := Lines OR WORD#16#40; END_IF;
  IF StopLine.Line THEN Lines := Lines OR WORD#16#80; END_IF;
  (* One pin: with STOP = 1 it starts, and with STOP = 0 it resets. Neither may turn into the other. *)
  IF SEL(StopLine.Line, Spc.ResetPulse, Spc.StartPulse) THEN Lines := Lines OR WORD#16#100; END_IF;
  IF EnableLine.Line THEN Lines := Lines OR WORD#16#200; END_IF;
  Commands[0] := Lines;
  FOR Index := 6 TO 18 DO
    Commands[Index] := Spc.Words[Index];
  END_FOR;
  Commands[19] := DINT_TO_WORD(Spc.Ticket);
  Spc.Ticket := Spc.Ticket MOD 65535 + 1;
END_FUNCTION_BLOCK

(* Record Select: orders one record, and is done when the controller is. Use one instance for each task. *)
FUNCTION_BLOCK SPC200_Order
  VAR_INPUT
    Execute : BOOL;
    TaskB : BOOL;
    RecordNumber : INT;          (* 0 to 999 *)
    Timeout : TIME := T#30s;     (* for the move *)
  END_VAR
  VAR_IN_OUT
    Spc : SPC200_REF;
  END_VAR
  VAR_OUTPUT
    Busy : BOOL;
    Done : BOOL;
    Error : BOOL;
    ErrorId : INT;
  END_VAR
  VAR
    Edge : R_TRIG;
    Watch : TON;
    Stage : INT;
    Ticket : DINT;
    Side : INT;
    IsSeen : BOOL;
  END_VAR

  Edge(CLK := Execute);
  Watch(IN := Stage = 4, PT := Timeout);
  IsSeen := SPC200_Seen(Spc.Echo, Ticket);
  IF NOT Busy THEN
    IF Edge.Q OR NOT Execute THEN Done := FALSE; ErrorId := 0; END_IF;
    IF Edge.Q THEN
      Side := BOOL_TO_INT(TaskB);
      IF NOT Spc.Connected THEN ErrorId := 1;
      ELSIF Spc.IsStartStop OR RecordNumber < 0 OR RecordNumber > 999 THEN ErrorId := 3;
      ELSIF Spc.TaskTaken[Side] THEN ErrorId := 4;
      ELSIF NOT (Spc.Alive AND Spc.Released) THEN ErrorId := 2;
      ELSE
        Spc.TaskTaken[Side] := TRUE;
        Spc.Words[6 + Side] := INT_TO_WORD(RecordNumber);
        Ticket := Spc.Ticket;
        Stage := 1;
      END_IF;
    END_IF;
  ELSE
    (* A cut comes first: a reset also raises RC, and that must never read as done. *)
    IF NOT Spc.Connected THEN ErrorId := 1;
    ELSIF NOT (Spc.Alive AND Spc.Released) THEN ErrorId := 6;
    ELSIF Stage = 4 AND (Spc.Outputs AND SHR(WORD#16#10, Side)) <> WORD#0 THEN Done := TRUE;
    ELSIF Stage = 4 THEN
      IF Watch.Q THEN Spc.AskStop := TRUE; ErrorId := 7; END_IF;
    ELSIF IsSeen AND Stage = 2 AND (Spc.Outputs AND SHR(WORD#16#40, Side)) = WORD#0 THEN ErrorId := 5;
    ELSIF IsSeen THEN
      (* 1: the record, with CLK = 0. 2: CLK = 1, for ACK. 3: CLK = 0. 4: RC. *)
      Stage := Stage + 1;
      Spc.Clock[Side] := Stage = 2;
      Ticket := Spc.Ticket;
    END_IF;
    IF Done OR ErrorId <> 0 THEN
      Spc.Clock[Side] := FALSE;
      Spc.TaskTaken[Side] := FALSE;
      Stage := 0;
    END_IF;
  END_IF;
  Busy := Stage <> 0;
  Error := ErrorId <> 0;
END_FUNCTION_BLOCK

(* Both modes: stops the axes and resets the controller, which clears a fault and rewinds the programs. *)
FUNCTION_BLOCK SPC200_Recover
  VAR_INPUT
    Execute : BOOL;
  END_VAR
  VAR_IN_OUT
    Spc : SPC200_REF;
  END_VAR
  VAR_OUTPUT
    Busy : BOOL;
    Done : BOOL;
    Error : BOOL;
    ErrorId : INT;
  END_VAR
  VAR
    Edge : R_TRIG;
    Settle : TON;
    Stage : INT;
    Ticket : DINT;
  END_VAR

  Edge(CLK := Execute);
  Settle(IN := Stage = 2, PT := T#30ms);
  IF NOT Busy THEN
    IF Edge.Q OR NOT Execute THEN Done := FALSE; ErrorId := 0; END_IF;
    IF Edge.Q THEN
      IF NOT Spc.Connected THEN ErrorId := 1;
      ELSIF Spc.ResetTaken THEN ErrorId := 4;
      ELSE
        Spc.ResetTaken := TRUE;
        Spc.HoldStop := TRUE;
        (* The write after the next: a block that this cuts short drops its lines a cycle later. *)
        Ticket := Spc.Ticket MOD 65535 + 1;
        Stage := 1;
      END_IF;
    END_IF;
  ELSE
    (* A new fault may be a break in the link, after which RESET is no edge. *)
    IF NOT Spc.Connected THEN ErrorId := 1;
    ELSIF Spc.NewFault AND Stage > 1 THEN ErrorId := 6;
    ELSIF SPC200_Seen(Spc.Echo, Ticket) THEN
      CASE Stage OF
        1:
          Stage := 2;
        2:
          IF Settle.Q THEN Spc.ResetPulse := TRUE; Ticket := Spc.Ticket; Stage := 3; END_IF;
        3:
          Spc.ResetPulse := FALSE;
          Spc.HoldStop := FALSE;
          Ticket := Spc.Ticket;
          Stage := 4;
        4: (* In the self-test there is no fault, but RC and MC are 0. *)
          IF Spc.Faulted THEN ErrorId := 5;
          ELSIF (Spc.Outputs AND WORD#16#18) <> WORD#16#18 THEN ErrorId := 2;
          ELSE Done := TRUE;
          END_IF;
      END_CASE;
    END_IF;
    IF Done OR ErrorId <> 0 THEN
      Spc.ResetPulse := FALSE;
      Spc.HoldStop := FALSE;
      Spc.ResetTaken := FALSE;
      Stage := 0;
    END_IF;
  END_IF;
  Busy := Stage <> 0;
  Error := ErrorId <> 0;
END_FUNCTION_BLOCK

(* Start/Stop: starts the programs, or continues them after a stop. *)
FUNCTION_BLOCK SPC200_Start
  VAR_INPUT
    Execute : BOOL;
    ProgramA : INT;              (* 0: the project's. 1 to 99: that program. 100: program 0 *)
    ProgramB : INT;
    Acknowledge : BOOL;          (* clear a standing fault first, and go on at the record that faulted *)
  END_VAR
  VAR_IN_OUT
    Spc : SPC200_REF;
  END_VAR
  VAR_OUTPUT
    Busy : BOOL;
    Done : BOOL;
    Error : BOOL;
    ErrorId : INT;
  END_VAR
  VAR
    Edge : R_TRIG;
    Stage : INT;
    Ticket : DINT;
  END_VAR

  Edge(CLK := Execute);
  IF NOT Busy THEN
    IF Edge.Q OR NOT Execute THEN Done := FALSE; ErrorId := 0; END_IF;
    IF Edge.Q THEN
      IF NOT Spc.Connected THEN ErrorId := 1;
      ELSIF NOT Spc.IsStartStop OR MIN(ProgramA, ProgramB) < 0 OR MAX(ProgramA, ProgramB) > 100 THEN ErrorId := 3;
      ELSIF Spc.StartTaken THEN ErrorId := 4;
      ELSIF NOT (Spc.Released AND (Spc.Alive OR (Spc.Faulted AND Acknowledge))) THEN ErrorId := 2;
      ELSE
        Spc.StartTaken := TRUE;
        Spc.Words[8] := INT_TO_WORD(ProgramA);
        Spc.Words[9] := INT_TO_WORD(ProgramB);
        Ticket := Spc.Ticket;
        Stage := 1;
      END_IF;
    END_IF;
  ELSE
    IF NOT Spc.Connected THEN ErrorId := 1;
    ELSIF Spc.NewFault OR NOT Spc.Released THEN ErrorId := 6;
    ELSIF SPC200_Seen(Spc.Echo, Ticket) THEN
      (* 1: the programs, with START = 0. 2 and 3: a pulse for the fault. 4 and 5: the pulse that starts. *)
      IF Stage = 1 AND Spc.Faulted AND Acknowledge THEN Stage := 2;
      ELSIF Stage = 2 THEN Stage := 3;
      ELSIF NOT Spc.Alive THEN ErrorId := SEL(Stage = 3, INT#6, INT#5);
      ELSIF Stage <= 3 THEN Stage := 4;
      ELSIF Stage = 4 THEN Stage := 5;
      ELSE Done := TRUE;
      END_IF;
      Spc.StartPulse := Stage = 2 OR Stage = 4;
      Ticket := Spc.Ticket;
    END_IF;
    IF Done OR ErrorId <> 0 THEN
      Spc.StartPulse := FALSE;
      Spc.StartTaken := FALSE;
      Stage := 0;
    END_IF;
  END_IF;
  Busy := Stage <> 0;
  Error := ErrorId <> 0;
END_FUNCTION_BLOCK

(* Start/Stop: waits until a task is at an M00, and lets it go on. Use one instance for each task.
   It goes on waiting through a stop. After an error the task may or may not have passed its M00. *)
FUNCTION_BLOCK SPC200_Sync
  VAR_INPUT
    Execute : BOOL;
    TaskB : BOOL;
    Timeout : TIME := T#30s;     (* for reaching the M00, while STOP is 1 *)
  END_VAR
  VAR_IN_OUT
    Spc : SPC200_REF;
  END_VAR
  VAR_OUTPUT
    Busy : BOOL;
    Done : BOOL;
    Error : BOOL;
    ErrorId : INT;
  END_VAR
  VAR
    Edge : R_TRIG;
    Watch : TON;
    Stage : INT;
    Ticket : DINT;
    Side : INT;
  END_VAR

  Edge(CLK := Execute);
  Watch(IN := Stage = 2 AND Spc.Released, PT := Timeout);
  IF NOT Busy THEN
    IF Edge.Q OR NOT Execute THEN Done := FALSE; ErrorId := 0; END_IF;
    IF Edge.Q THEN
      Side := BOOL_TO_INT(TaskB);
      IF NOT Spc.Connected THEN ErrorId := 1;
      ELSIF NOT Spc.IsStartStop THEN ErrorId := 3;
      ELSIF Spc.TaskTaken[Side] THEN ErrorId := 4;
      ELSIF NOT Spc.Alive THEN ErrorId := 2;
      ELSE
        Spc.TaskTaken[Side] := TRUE;
        Ticket := Spc.Ticket;
        Stage := 1;
      END_IF;
    END_IF;
  ELSE
    (* 1: SYNC_I = 0. 2: SYNC_I = 1, until SYNC_O = 1. 3: SYNC_I = 0. *)
    IF NOT Spc.Connected THEN ErrorId := 1;
    ELSIF NOT Spc.Alive THEN ErrorId := 6;
    ELSIF Stage = 2 THEN
      IF (Spc.Outputs AND SHR(WORD#16#40, Side)) <> WORD#0 THEN
        Spc.Clock[Side] := FALSE;
        Ticket := Spc.Ticket;
        Stage := 3;
      ELSIF Watch.Q THEN
        Spc.AskStop := TRUE;
        ErrorId := 7;
      END_IF;
    ELSIF SPC200_Seen(Spc.Echo, Ticket) THEN
      IF Stage = 1 THEN Spc.Clock[Side] := TRUE; Stage := 2; ELSE Done := TRUE; END_IF;
    END_IF;
    IF Done OR ErrorId <> 0 THEN
      Spc.Clock[Side] := FALSE;
      Spc.TaskTaken[Side] := FALSE;
      Stage := 0;
    END_IF;
  END_IF;
  Busy := Stage <> 0;
  Error := ErrorId <> 0;
END_FUNCTION_BLOCK

(* Both modes: loads the position registers First to Last of the chosen axes. They all change in one scan,
   or none does. Leave Positions alone while it is busy. After ErrorId 1, load the recipe again. *)
FUNCTION_BLOCK SPC200_Recipe
  VAR_INPUT
    Execute : BOOL;
    First : INT;
    Last : INT;
    Axes : WORD;                 (* the sum of 1 for X, 2 for Y, 4 for Z and 8 for U *)
  END_VAR
  VAR_IN_OUT
    Spc : SPC200_REF;
    Positions : SPC200_POSITIONS;
  END_VAR
  VAR_OUTPUT
    Busy : BOOL;
    Done : BOOL;
    Error : BOOL;
    ErrorId : INT;
  END_VAR
  VAR
    Edge : R_TRIG;
    Stage : INT;
    Ticket : DINT;
    Row : INT;
    LastRow : INT;
    RowCount : INT;
    Chosen : WORD;
    Axis : INT;
    Value : DWORD;
    High : WORD;
    Low : WORD;
  END_VAR

  Edge(CLK := Execute);
  IF NOT Busy THEN
    IF Edge.Q OR NOT Execute THEN Done := FALSE; ErrorId := 0; END_IF;
    IF Edge.Q THEN
      IF NOT Spc.Connected THEN ErrorId := 1;
      ELSIF First < 0 OR Last < First OR Last > 99 OR Axes = WORD#0 OR Axes > WORD#15 THEN ErrorId := 3;
      ELSIF Spc.RecipeTaken THEN ErrorId := 4;
      ELSE
        Spc.RecipeTaken := TRUE;
        Row := First;
        LastRow := Last;
        RowCount := Last - First + 1;
        Chosen := Axes;
        Ticket := Spc.Ticket;
        Stage := 1;
      END_IF;
    END_IF;
  ELSE
    (* 1: the command 0, then row after row. 2: apply. *)
    IF NOT Spc.Connected THEN ErrorId := 1;
    ELSIF SPC200_Seen(Spc.Echo, Ticket) THEN
      Ticket := Spc.Ticket;
      IF Stage = 2 THEN
        IF Spc.RecipeState = WORD#2 THEN Done := TRUE; ELSE ErrorId := 5; END_IF;
      ELSIF Row > LastRow THEN
        Spc.Words[18] := INT_TO_WORD(2000 + RowCount);
        Stage := 2;
      ELSE
        FOR Axis := 0 TO 3 DO
          IF (Chosen AND SHL(WORD#1, Axis)) = WORD#0 THEN Value := DWORD#16#7FFFFFFF;
          ELSIF ABS(Positions[Row, Axis]) < 9999.995 THEN
            Value := DINT_TO_DWORD(REAL_TO_DINT(Positions[Row, Axis] * 100.0));
          ELSE ErrorId := 3;
          END_IF;
          High := DWORD_TO_WORD(SHR(Value, 16));
          Low := DWORD_TO_WORD(Value AND DWORD#16#FFFF);
          Spc.Words[10 + 2 * Axis] := SEL(Spc.IsLowFirst, High, Low);
          Spc.Words[11 + 2 * Axis] := SEL(Spc.IsLowFirst, Low, High);
        END_FOR;
        Spc.Words[18] := INT_TO_WORD(1000 + Row);
        Row := Row + 1;
      END_IF;
    END_IF;
    IF Done OR ErrorId <> 0 THEN
      Spc.Words[18] := WORD#0;
      Spc.RecipeTaken := FALSE;
      Stage := 0;
    END_IF;
  END_IF;
  Busy := Stage <> 0;
  Error := ErrorId <> 0;
END_FUNCTION_BLOCK
