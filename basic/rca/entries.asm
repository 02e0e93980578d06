.. What machine code may count on finding in the interpreter (manual, chapter 4
.. and Appendix D). The processor stops at a TRAP, and the interpreter acts.
TRAP    EQU 68H

        ORG 100H
        LBR COLD;LBR WARM;LBR KEY;LBR PUT;LBR BREAK
        DC 7FH,03H,0,0,20H      .. erase, cancel, pad, tape mode, spare stack
        BR PEEKB;BR PEEKW
        STR R8;EXIT
        ORG 11CH
        DC 1600H                .. where the program starts
PEEKB   LDI 0;SKP
PEEKW   LDA R8;PHI RA;LDA R8;EXIT
BREAK   ADI 0;EXIT              .. a BREAK stops the code before it can ask
COLD    DC TRAP
WARM    DC TRAP
DONE    DC TRAP
KEY     DC TRAP;EXIT
PUT     DC TRAP;EXIT

        ORG 144H
        GHI RA;STR R8;INC R8;GLO RA;STR R8;EXIT

        SEP R3
CALLER  PLO RE;SEX R2;GHI R6;STXD;GLO R6;STXD
        GHI R3;PHI R6;GLO R3;PLO R6;LDA R6;PHI R3;LDA R6;PLO R3
        GLO RE;BR CALLER-1

        SEP R3
RETURN  PLO RE;SEX R2;GHI R6;PHI R3;GLO R6;PLO R3
        IRX;LDXA;PLO R6;LDX;PHI R6
        GLO RE;BR RETURN-1
