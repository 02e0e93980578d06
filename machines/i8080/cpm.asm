; The console calls of CP/M, for programs that load at 0100. There is no disk.

STATUS  EQU  0
DATA    EQU  1
CR      EQU  13
LF      EQU  10

        ORG  0
        JMP  WBOOT
        ORG  5
        JMP  BDOS       ; programs take their stack's top from this address

        ORG  0FE00H
        DW   0          ; where the program's last RET goes
        DS   4
BDOS:   MOV  A,C
        CPI  2
        JZ   PUTE
        CPI  9
        JZ   STRING
        CPI  10
        JZ   LINE
        CALL VALUE
        MOV  L,A        ; results come back in both A and HL
        MVI  H,0
        MOV  B,H
        RET

VALUE:  ORA  A
        JZ   EXIT
        CPI  1
        JZ   ECHO
        CPI  6
        JZ   DIRECT
        CPI  11
        JZ   CONST
        CPI  12
        MVI  A,22H      ; the version
        RZ
        MVI  A,0FFH     ; every other call fails
        RET

DIRECT: MOV  A,E
        INR  A
        JNZ  PUTE
        CALL CONST
        RZ
        JMP  CONIN

PUTE:   MOV  A,E
        OUT  DATA
        RET

STRING: PUSH D
NEXT:   LDAX D
        CPI  '$'
        JZ   DONE
        OUT  DATA
        INX  D
        JMP  NEXT
DONE:   POP  D
        RET

; DE points at the room in a buffer, then the count, then the characters.
LINE:   XCHG
        MOV  C,M
        INX  H
        MOV  D,H
        MOV  E,L
        MVI  B,0
MORE:   MOV  A,B
        CMP  C
        JZ   ENDED
        CALL CONIN
        CPI  CR
        JZ   ENDED
        CPI  LF
        JZ   ENDED
        CPI  8
        JZ   RUBOUT
        CPI  7FH
        JZ   RUBOUT
        OUT  DATA
        INX  H
        MOV  M,A
        INR  B
        JMP  MORE
RUBOUT: MOV  A,B
        ORA  A
        JZ   MORE
        MOV  A,M        ; shown again, as on paper
        OUT  DATA
        DCX  H
        DCR  B
        JMP  MORE
ENDED:  MOV  A,B
        STAX D
        MVI  A,CR
        OUT  DATA
        RET

CONST:  IN   STATUS
        ANI  1
        DCR  A          ; FF with a key, else 0
        RET

CONIN:  IN   STATUS
        RRC
        JC   CONIN
        IN   DATA
        ANI  7FH
        RET

ECHO:   CALL CONIN
        OUT  DATA
        RET

CONOUT: MOV  A,C
        OUT  DATA
        RET

EXIT:   HLT
        JMP  EXIT

        ORG  0FF00H     ; the head of the BIOS's table
        JMP  EXIT
WBOOT:  JMP  EXIT
        JMP  CONST
        JMP  CONIN
        JMP  CONOUT
        END
