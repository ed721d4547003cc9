(* A program for OpenPLC v3 and the project that "spc200 init" writes. Put spc200.st in front of it.
   While Run is TRUE it orders records 1 and 2 in turn. After an error it waits for Recover, and for Run to rise again.

   The slave device: input registers from 0, size 50; holding registers to write from 3000, size 20. *)

PROGRAM Shuttle
  VAR
    Enable AT %IX0.0 : BOOL;
    Run AT %IX0.1 : BOOL;
    Recover AT %IX0.2 : BOOL;
    Trouble AT %QX0.0 : BOOL;
    (* OpenPLC cannot place an array at an address. *)
    In0 AT %IW100 : WORD; In10 AT %IW110 : WORD; In11 AT %IW111 : WORD; In20 AT %IW120 : WORD;
    In21 AT %IW121 : WORD; In22 AT %IW122 : WORD; In23 AT %IW123 : WORD; In24 AT %IW124 : WORD;
    In25 AT %IW125 : WORD; In26 AT %IW126 : WORD; In27 AT %IW127 : WORD; In40 AT %IW140 : WORD;
    In41 AT %IW141 : WORD; In42 AT %IW142 : WORD; In43 AT %IW143 : WORD; In46 AT %IW146 : WORD;
    In48 AT %IW148 : WORD;
    Out0 AT %QW100 : WORD; Out6 AT %QW106 : WORD; Out7 AT %QW107 : WORD; Out8 AT %QW108 : WORD;
    Out9 AT %QW109 : WORD; Out10 AT %QW110 : WORD; Out11 AT %QW111 : WORD; Out12 AT %QW112 : WORD;
    Out13 AT %QW113 : WORD; Out14 AT %QW114 : WORD; Out15 AT %QW115 : WORD; Out16 AT %QW116 : WORD;
    Out17 AT %QW117 : WORD; Out18 AT %QW118 : WORD; Out19 AT %QW119 : WORD;
  END_VAR
  VAR
    Spc : SPC200_REF;
    Status : SPC200_STATUS;
    Commands : SPC200_COMMANDS;
    Link : SPC200_Link;
    Order : SPC200_Order;
    Recovery : SPC200_Recover;
    RunRises : R_TRIG;
    Running : BOOL;
    Next : INT := 1;
  END_VAR

  Status[0] := In0; Status[10] := In10; Status[11] := In11; Status[20] := In20;
  Status[21] := In21; Status[22] := In22; Status[23] := In23; Status[24] := In24;
  Status[25] := In25; Status[26] := In26; Status[27] := In27; Status[40] := In40;
  Status[41] := In41; Status[42] := In42; Status[43] := In43; Status[46] := In46;
  Status[48] := In48;
  Link(Enable := Enable, Halt := FALSE, Spc := Spc, Status := Status, Commands := Commands);
  Out0 := Commands[0]; Out6 := Commands[6]; Out7 := Commands[7]; Out8 := Commands[8];
  Out9 := Commands[9]; Out10 := Commands[10]; Out11 := Commands[11]; Out12 := Commands[12];
  Out13 := Commands[13]; Out14 := Commands[14]; Out15 := Commands[15]; Out16 := Commands[16];
  Out17 := Commands[17]; Out18 := Commands[18]; Out19 := Commands[19];

  RunRises(CLK := Run);
  Running := Run AND Link.Ready AND (Running OR RunRises.Q) AND NOT Order.Error;
  Order(Execute := Running AND NOT Order.Done, RecordNumber := Next, Spc := Spc);
  IF Order.Done THEN Next := 3 - Next; END_IF;

  Recovery(Execute := Recover, Spc := Spc);
  Trouble := Link.Faulted OR NOT Link.Connected;
END_PROGRAM

CONFIGURATION Config0
  RESOURCE Res0 ON PLC
    TASK Cyclic(INTERVAL := T#20ms, PRIORITY := 0);
    PROGRAM Instance WITH Cyclic : Shuttle;
  END_RESOURCE
END_CONFIGURATION
