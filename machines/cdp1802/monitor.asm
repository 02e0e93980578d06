.. The monitor: console routines at the addresses where RCA's utility programs
.. have theirs. Each runs with P = 3 and R2 at a free byte, and ends in SEP R5.

        ORG 8000H
.. A program that returns to the monitor has finished.
ENTRY   IDL;BR ENTRY

        ORG 813EH
.. Read and echo a key, into D and RF.1.
READ    SEX R3;OUT 1;DC 1;SEX R2
READ1   INP 3;SHR;BNF READ1
        INP 2;ANI 7FH;PHI RF;OUT 2;DEC R2;EXIT

        ORG 81A4H
.. Print RF.1.
TYPE    SEX R3;OUT 1;DC 1;SEX R2
        GHI RF;STR R2;OUT 2;DEC R2;EXIT

        ORG 8700H
.. For Tiny BASIC. Read and echo a key into D, in upper case.
TBKEY   SEX R3;OUT 1;DC 1;SEX R2
TBKEY1  INP 3;SHR;BNF TBKEY1
        INP 2;SMI 'a';BNF TBPUT1;SMI 26;BDF TBPUT1
        ADI 'A'+26
.. Print D, unless it would start or stop a tape reader.
TBPUT   STR R2;SEX R3;OUT 1;DC 1;SEX R2
TBPUT1  LDX;ANI 7DH;XRI 11H;BZ TBPUT2
        OUT 2;DEC R2
TBPUT2  LDX;EXIT
.. DF is 1 if BREAK has been pressed.
TBBRK   SEX R3;OUT 1;DC 1;SEX R2
        ADI 0;B4 TBBRK1;SMI 0
TBBRK1  EXIT
