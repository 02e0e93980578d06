package main

// Strings are copied in whole chunks, which needs no call but a chunk of slack after the end of every buffer. The
// slow path leaves that slack, so these operations find it from the second time on.

// claim checks that there is room for a result of n bytes in the cell a, and accounts for it. The instruction's cost
// is the most that live temporaries can hold.
const claim = `
	if cap(in.a.bytes) < n+chunkSize || m.stringsHeld+n+int(in.cost) > m.stringSpace { goto help }
	if in.owner == inVariable { m.stringsHeld += n - in.a.charge() }
	in.a.owner = in.owner`

// slice copies n bytes of b, from start on. Going forwards is safe even if a is b.
const slice = `
	if !in.b.hasSlack() { goto help }` + claim + `
	for i := 0; i < n; i += chunkSize { *in.a.chunk(i) = *in.b.chunk(start+i) }
	in.a.bytes = in.a.bytes[:n]`

// assign is the assignment of b to a variable or element.
func assign(name, target string) operation {
	return operation{name: name, code: `
		to, n := ` + target + `, len(in.b.bytes)
		if !in.b.hasSlack() || cap(to.bytes) < n+chunkSize || m.stringsHeld+n+int(in.cost) > m.stringSpace { goto help }
		m.stringsHeld += in.b.charge() - to.charge()
		for i := 0; i < n; i += chunkSize { *to.chunk(i) = *in.b.chunk(i) }
		to.bytes = to.bytes[:n]
		to.owner = min(in.b.owner, inVariable)`}
}

var stringOperations = []operation{
	value("Len", `x = float64(len(in.b.bytes))`),
	value("Asc", `
		if len(in.b.bytes) == 0 { goto help }
		x = float64(in.b.bytes[0])`),
	{name: "Chr", code: `
		const n = 1
		code := int(B)
		if B < 0 || B >= 256 { goto help }` + claim + `
		in.a.bytes = in.a.bytes[:n]
		in.a.bytes[0] = byte(code)`},
	{name: "Mid", code: `
		if C < 1 || C >= 256 || D < 1 || D >= 256 { goto help }
		start := min(int(C)-1, len(in.b.bytes))
		n := min(int(D), len(in.b.bytes)-start)` + slice},
	{name: "Right", code: `
		if C < 1 || C >= 256 { goto help }
		n := min(int(C), len(in.b.bytes))
		start := len(in.b.bytes) - n` + slice},
	{name: "Concat", code: `
		n := len(in.b.bytes) + len(in.c.bytes)
		if n > m.rules.MaxString || !in.b.hasSlack() || !in.c.hasSlack() || cap(m.spare.bytes) < n+chunkSize { goto help }` +
		claim + `
		to := &in.a.text
		if in.a == in.c { to = &m.spare }
		for i := 0; i < len(in.b.bytes) && to != &in.b.text; i += chunkSize { *to.chunk(i) = *in.b.chunk(i) }
		for i := 0; i < len(in.c.bytes); i += chunkSize { *to.chunk(len(in.b.bytes)+i) = *in.c.chunk(i) }
		if in.a == in.c { in.a.bytes, m.spare.bytes = m.spare.bytes, in.a.bytes }
		in.a.bytes = in.a.bytes[:n]`},
	{name: "LoadText", code: `
		from := &in.array.texts[in.d.index()]
		n := len(from.bytes)
		if n > 0 && !from.hasSlack() || cap(in.a.bytes) < n+chunkSize { goto help }
		for i := 0; i < n; i += chunkSize { *in.a.chunk(i) = *from.chunk(i) }
		in.a.bytes = in.a.bytes[:n]
		in.a.owner = from.owner`},
	assign("StoreText", `&in.array.texts[in.d.index()]`),
	assign("MoveText", `&in.a.text`),
	{name: "JumpTexts", code: `
		order := len(in.b.bytes) - len(in.c.bytes)
		for i := range min(len(in.b.bytes), len(in.c.bytes)) {
			if difference := int(in.b.at(i)) - int(in.c.at(i)); difference != 0 {
				order = difference
				break
			}
		}
		outcome := Equal
		if order < 0 { outcome = Less }
		if order > 0 { outcome = Greater }
		if outcome&in.relation != 0 {` + takeJump + "\ngoto dispatch }"},
}
