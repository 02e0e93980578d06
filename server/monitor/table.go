package monitor

import "strings"

// A command is one host command, with its help. docs/commands.md is held to this table by a test.
type command struct {
	name    string
	aliases []string
	form    string // of its arguments
	help    string
	example string
	do      func(s *sitting, args string) error
	choices func(*sitting) []string // for Tab
}

func (c command) usage() string { return strings.TrimSpace(c.name + " " + c.form) }

// A commandGroup is one row of HELP.
type commandGroup struct {
	title    string
	commands []command
}

func commandGroups() []commandGroup {
	return []commandGroup{
		{"Help", helpCommands()},
		{"Tapes", tapeCommands()},
		{"Editing", editingCommands()},
		{"Settings", settingCommands()},
		{"Company", companyCommands()},
		{"Machines", machineCommands()},
		{"Sitting", sittingCommands()},
	}
}

func commands() []command {
	var all []command
	for _, group := range commandGroups() {
		all = append(all, group.commands...)
	}
	return all
}

func helpCommands() []command {
	return []command{
		{
			name: "HELP", form: "[word]", do: (*sitting).help, choices: (*sitting).helpWords, example: "HELP PRINT",
			help: "Explains a host command, or a statement, function or error code of your dialect. " +
				"HELP BASIC lists the dialect's words, HELP ERRORS its error codes, HELP EDITING the keys, " +
				"and HELP FILES the ways to get programs in and out.",
		},
		{name: "WHY", do: (*sitting).why, help: "Explains the last BASIC error, and points at its place in the line."},
		{
			name: "LINT", aliases: []string{"CHECK"}, do: (*sitting).lint,
			help: "Lists the lines of your program that will not parse, and jumps to lines that are missing.",
		},
	}
}

func tapeCommands() []command {
	tapes := (*sitting).tapeNames
	return []command{
		{
			name: "SAVE", form: "[tape]", do: (*sitting).saveProgram, choices: tapes, example: "SAVE MINE",
			help: "Writes your program on a tape; with no name, on the one last saved or loaded. Names match in either case. " +
				"HELP FILES tells how to download it.",
		},
		{
			name: "LOAD", aliases: []string{"OLD"}, form: "tape [dialect]", do: (*sitting).load, choices: tapes, example: "LOAD MINE",
			help: "Replaces your program with one of your tapes, one from the library, or OWNER/TAPE if that is shared " +
				"with you. It moves you to the dialect that the tape was saved in, unless you name another.",
		},
		{
			name: "CATALOG", aliases: []string{"CAT", "DIR"}, form: "[LIBRARY|SHARED|OLD]", do: (*sitting).catalog,
			choices: oneOf("LIBRARY", "SHARED", "OLD"),
			help:    "Lists your tapes; or the library's, those shared with you, or the previous versions that UNDO can bring back.",
		},
		{name: "LIBRARY", do: (*sitting).library, help: "Lists the programs that anyone may LOAD."},
		{
			name: "RENAME", form: "tape name", do: (*sitting).rename, choices: tapes, example: "RENAME MINE FIRST",
			help: "Gives a tape another name.",
		},
		{
			name: "VIEW", form: "tape", do: (*sitting).view, choices: tapes, example: "VIEW FIRST",
			help: "Prints a tape of text, and leaves your program alone.",
		},
		{
			name: "ENTER", form: "tape", do: (*sitting).enter,
			help: "Writes what you type or paste on a tape, such as data or assembler source, up to a line with only a full stop.",
		},
		{
			name: "MOUNT", form: "[tape|OFF]", do: (*sitting).mount, choices: tapes, example: "MOUNT REEL",
			help: "Puts a tape, old or new, in the reader, punch and cassette recorder, for the dialect's own tape commands.",
		},
		{
			name: "UNSAVE", form: "tape", do: (*sitting).unsave, choices: tapes, example: "UNSAVE FIRST",
			help: "Removes a tape.",
		},
		{
			name: "PURGE", form: "tape", do: (*sitting).purge, choices: tapes,
			help: "Removes a tape and its previous version for good, which UNDO cannot take back. It makes room on a full disk.",
		},
		{
			name: "UNDO", aliases: []string{"RECOVER"}, form: "[tape]", do: (*sitting).undo, choices: tapes, example: "UNDO FIRST",
			help: "Brings back the program that NEW, CLEAR, LOAD, DELETE or RENUMBER threw away; or, given a name, " +
				"a tape as it was before it was written over or removed. A second UNDO takes back the first.",
		},
	}
}

func editingCommands() []command {
	return []command{
		{
			name: "LIST", form: "[first][-last]", do: (*sitting).list, example: "/LIST 10-50",
			help: "Prints a range of lines.",
		},
		{
			name: "EDIT", aliases: []string{"RECALL"}, form: "line", do: (*sitting).edit,
			help: "Brings a stored line into the line editor. Changing its number makes a copy.",
		},
		{
			name: "AUTO", form: "[first[,step]]", do: (*sitting).auto,
			help: "Types the line numbers for you, by default in tens after the last line. An empty line or Ctrl-C ends it.",
		},
		{
			name: "RENUMBER", aliases: []string{"RENUM"}, form: "[first[,step[,from]]]", do: (*sitting).renumber, example: "RENUMBER 100,10",
			help: "Numbers the program afresh, or the part from a line on, by default 10, 20 and so on. Jumps follow. " +
				"It refuses a program that computes where it jumps.",
		},
		{
			name: "DELETE", form: "first[-last]", do: (*sitting).deleteLines, example: "/DELETE 100-150",
			help: "Removes a range of lines.",
		},
		{name: "NEW", aliases: []string{"SCRATCH"}, do: (*sitting).clearProgram, help: "Empties your work area."},
	}
}

func settingCommands() []command {
	onOff := oneOf("ON", "OFF")
	return []command{
		{
			name: "DIALECT", aliases: []string{"DIALECTS"}, form: "[id]", do: (*sitting).chooseDialect,
			choices: (*sitting).dialectIDs, example: "DIALECT altair-8k",
			help: "Moves to another BASIC, or lists them. Each keeps a program of its own.",
		},
		{
			name: "PERIOD", form: "[ON|OFF]", do: (*sitting).chooseManner, choices: onOff, example: "PERIOD OFF",
			help: "ON gives the manual's manner to the letter: its editing keys, limits and start-up questions. " +
				"Host commands then need a / before them, as in /PERIOD OFF. Your program stays; its variables do not.",
		},
		{
			name: "BAUD", form: "[rate|OFF]", do: (*sitting).baud, choices: oneOf("110", "300", "1200", "9600", "OFF"), example: "BAUD 9600",
			help: "Prints at the speed of a serial line. A teletype ran at 110.",
		},
		{
			name: "SPEED", form: "[PERIOD|FULL]", do: (*sitting).speed, choices: oneOf("PERIOD", "FULL"), example: "SPEED PERIOD",
			help: "PERIOD slows your program or machine to about the pace of the original.",
		},
		{
			name: "TELETYPE", form: "[ON|OFF]", do: (*sitting).teletype, choices: onOff, example: "TELETYPE OFF",
			help: "ON suits a real Model 33: capitals only, no escape sequences, and NULs after each new line.",
		},
	}
}

func companyCommands() []command {
	users, tapes := (*sitting).userNames, (*sitting).tapeNames
	return []command{
		{name: "WHO", do: (*sitting).who, help: "Lists who is signed in, and who may watch you."},
		{
			name: "TELL", form: "user text", do: (*sitting).tell, choices: users, example: "TELL bob try my game",
			help: "Shows a line on another user's terminal. TELL OPERATOR reaches the console.",
		},
		{
			name: "MESSAGES", form: "[ON|OFF]", do: (*sitting).takeMessages, choices: oneOf("ON", "OFF"), example: "MESSAGES OFF",
			help: "OFF refuses messages from other users. The operator's still come.",
		},
		{
			name: "SHARE", form: "tape user|ALL", do: (*sitting).share, choices: tapes, example: "SHARE FIRST ALL",
			help: "Lets one user, or everyone, read a tape of yours.",
		},
		{
			name: "UNSHARE", form: "tape [user]", do: (*sitting).unshare, choices: tapes, example: "UNSHARE FIRST",
			help: "Withdraws a tape from one user, or from everyone.",
		},
		{
			name: "WATCH", form: "user", do: (*sitting).watch, choices: users,
			help: "Shows another user's terminal on yours, if they ALLOW it, and asks them if not. RETURN or Ctrl-C ends it.",
		},
		{
			name: "ALLOW", form: "[user|ALL]", do: (*sitting).allow, choices: users, example: "ALLOW bob",
			help: "Lets a user, or everyone, WATCH you until you leave, and shows who may and who does.",
		},
		{
			name: "DENY", form: "[user]", do: (*sitting).deny, choices: users, example: "DENY bob",
			help: "Stops one user, or everyone, from watching you.",
		},
	}
}

func machineCommands() []command {
	names := (*sitting).tapesAndProcessors
	return []command{
		{
			name: "ASSEMBLE", form: "source [object] [cpu]", do: (*sitting).assemble, choices: names,
			help: "Assembles a tape for alpha16, i8080, pdp8 or cdp1802: by default your dialect's processor, or else one that takes it. " +
				"From NAME or NAME.ASM it writes NAME.OBJ and the listing NAME.LST.",
		},
		{
			name: "LINK", form: "tape|OFF", do: (*sitting).link, choices: names,
			help: "Joins the routines on an object tape to your work area, for CALL in ALPHA-16 BASIC. OFF removes them all.",
		},
		{
			name: "COMPILE", do: (*sitting).compile,
			help: "Holds the RCA Basic 1 compiler's dialog, which turns a program into assembler source for the cdp1802.",
		},
		{
			name: "BOOT", form: "[cpu] [tape [load [start]]]", do: (*sitting).boot, choices: names, example: "BOOT pdp8",
			help: "Starts a bare machine from a tape, or with no tape gives you its front panel. The addresses are in " +
				"the machine's own base. Ctrl-E stops the machine and opens the panel.",
		},
		{name: "BASIC", do: (*sitting).backToBasic, help: "Goes from the front panel back to BASIC. The machine keeps its memory."},
		{name: "PANEL", do: (*sitting).panel, help: "Goes back to the front panel of the machine that you booted."},
		{
			name: "SWITCHES", form: "[value]", do: (*sitting).switches, example: "SWITCHES 0x80",
			help: "Sets the sense switches that a BASIC program can read.",
		},
	}
}

func sittingCommands() []command {
	return []command{
		{
			name: "CONTINUE", aliases: []string{"RESUME"}, do: (*sitting).resume,
			help: "Goes on with a program that Ctrl-E has made wait. RETURN alone does the same.",
		},
		{name: "HALT", do: (*sitting).stop, help: "Breaks a program that Ctrl-E has made wait, as Ctrl-C would have."},
		{name: "PASSWORD", do: (*sitting).password, help: "Sets or changes your password."},
		{
			name: "KEYS", form: "[ADD key|REMOVE number]", do: (*sitting).keys, choices: oneOf("ADD", "REMOVE"),
			help: "Lists your SSH keys, adds the line of a .pub file, or removes one.",
		},
		{
			name: "BYE", aliases: []string{"EXIT", "QUIT", "LOGOUT"}, do: (*sitting).bye,
			help: "Leaves. Your program will be here when you return.",
		},
	}
}
