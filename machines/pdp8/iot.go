package pdp8

import "math"

// The device codes.
const (
	deviceInterrupts = iota
	deviceReader
	devicePunch
	deviceKeyboard
	devicePrinter
)

// The three pulses of an IOT, in the order in which a device gets them.
const (
	pulseSkip  = 1
	pulseClear = 2
	pulseGo    = 4
)

// How many instructions a device takes. Interrupt-driven programs count on getting out of their handlers first.
const (
	printerDelay = 400
	tapeDelay    = 200
)

// A flag rises when its device is done.
type flag struct {
	Up   bool
	Wait uint16 // instructions until then; 0 while the device is at rest
}

// quiet is the number of instructions that can run before the flag needs attention.
func (f *flag) quiet() int {
	if f.Wait == 0 {
		return math.MaxInt
	}
	return int(f.Wait)
}

// elapse lets no more than quiet() instructions pass, and reports whether the device is done.
func (f *flag) elapse(count int) bool {
	if f.Wait == 0 {
		return false
	}
	f.Wait -= uint16(count)
	return f.Wait == 0
}

func (p *processor) elapse(count int) {
	if p.Printer.elapse(count) {
		p.Printer.Up = true
	}
	if p.Punch.elapse(count) {
		p.Punch.Up = true
	}
	if p.Reader.elapse(count) {
		p.readFrame()
	}
}

func (p *processor) readFrame() {
	frame, ok := p.devices.Reader.Next()
	if p.ReaderEmpty = !ok; ok {
		p.ReaderBuffer, p.Reader.Up = frame, true
	}
}

// requested says whether any device is asking for an interrupt.
func (p *processor) requested() bool {
	key := !p.MaskedTTY && p.devices.Teletype.KeyInterrupts()
	return key || !p.MaskedTTY && p.Printer.Up || !p.MaskedTape && (p.Reader.Up || p.Punch.Up)
}

// transfer executes an IOT. One for a device that is not there does nothing.
func (p *processor) transfer(ir uint16) {
	var skip bool
	switch pulses := ir & 7; ir >> 3 & 0o77 {
	case deviceInterrupts:
		skip = p.interruptIOT(pulses)
	case deviceReader:
		skip = p.readerIOT(pulses)
	case devicePunch:
		skip = p.punchIOT(pulses)
	case deviceKeyboard:
		skip = p.keyboardIOT(pulses)
	case devicePrinter:
		skip = p.printerIOT(pulses)
	}
	if skip {
		p.PC = (p.PC + 1) & wordMask
	}
}

func (p *processor) interruptIOT(pulses uint16) (skip bool) {
	switch pulses {
	case 0: // SKON
		skip, p.ION = p.ION, false
	case 1: // ION
		p.ION, p.JustOn = true, true
	case 2: // IOF
		p.ION = false
	case 3: // SRQ
		skip = p.requested()
	case 4: // GTF
		link := p.LAC & linkBit
		p.LAC = link | link>>1 | bitIf(p.requested(), 0o1000) | bitIf(p.ION, 0o200)
	case 5: // RTF
		p.LAC = p.LAC&signBit<<1 | p.LAC&wordMask
		p.ION, p.JustOn = true, true
	case 7: // CAF
		p.Reset()
	}
	return skip
}

func (p *processor) readerIOT(pulses uint16) (skip bool) {
	if pulses == 0 { // RPE
		p.MaskedTape = false
	}
	skip = pulses&pulseSkip != 0 && p.Reader.Up
	if pulses&pulseClear != 0 { // RRB
		p.LAC |= uint16(p.ReaderBuffer)
		p.Reader.Up = false
	}
	if pulses&pulseGo != 0 { // RFC
		p.Reader, p.ReaderEmpty = flag{Wait: tapeDelay}, false
	}
	return skip
}

func (p *processor) punchIOT(pulses uint16) (skip bool) {
	if pulses == 0 { // PCE
		p.MaskedTape = true
	}
	skip = pulses&pulseSkip != 0 && p.Punch.Up
	if pulses&pulseClear != 0 { // PCF
		p.Punch.Up = false
	}
	if pulses&pulseGo != 0 { // PPC
		p.devices.Punch.Put(byte(p.LAC))
		p.Punch.Wait = tapeDelay
	}
	return skip
}

func (p *processor) keyboardIOT(pulses uint16) (skip bool) {
	teletype := &p.devices.Teletype
	switch pulses {
	case 0: // KCF
		teletype.TakeKey()
		return false
	case 5: // KIE
		p.MaskedTTY = p.LAC&1 == 0
		return false
	}
	skip = pulses&pulseSkip != 0 && teletype.KeyReady()
	if pulses&pulseClear != 0 { // KCC
		p.LAC &= linkBit
		teletype.TakeKey()
	}
	if pulses&pulseGo != 0 { // KRS
		p.LAC |= uint16(teletype.Code())
	}
	return skip
}

func (p *processor) printerIOT(pulses uint16) (skip bool) {
	teletype := &p.devices.Teletype
	switch pulses {
	case 0: // TFL
		p.Printer.Up = true
		return false
	case 5: // TSK
		return !p.MaskedTTY && (p.Printer.Up || teletype.KeyReady())
	}
	skip = pulses&pulseSkip != 0 && p.Printer.Up
	if pulses&pulseClear != 0 { // TCF
		p.Printer.Up = false
	}
	if pulses&pulseGo != 0 { // TPC
		teletype.Print(byte(p.LAC))
		p.Printer.Wait = printerDelay
	}
	return skip
}
