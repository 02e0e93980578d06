package console

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"ninetty/terminals"
)

const (
	refreshInterval = time.Second

	cursorHome  = "\x1b[H"
	eraseLine   = "\x1b[K"
	eraseBelow  = "\x1b[J"
	clearScreen = "\x1b[2J"
)

type whoEntry struct {
	Slot       int     `json:"slot"`
	Device     string  `json:"device"`
	Interrupt  string  `json:"interrupt"`
	OnLine     bool    `json:"on_line"`
	AssignedTo string  `json:"assigned_to"`
	Name       string  `json:"name"`
	Way        string  `json:"way"`
	Dialect    string  `json:"dialect"`
	State      string  `json:"state"`
	Used       float64 `json:"cpu_seconds"`
	Idle       float64 `json:"idle_seconds"`
}

func (e whoEntry) cells() []string {
	used, idle := "", ""
	if e.Name != "" {
		used, idle = fmt.Sprintf("%.2fs", e.Used), (time.Duration(e.Idle) * time.Second).String()
	}
	slot := strconv.Itoa(e.Slot)
	if e.Slot == 0 { // a run without a terminal
		slot, idle = "-", ""
	}
	return []string{slot, e.Device, e.Interrupt, e.Name, e.Way, e.Dialect, e.State, used, idle, e.AssignedTo}
}

func (v *visit) who(ctx context.Context, args arguments) error {
	if args.has("live") {
		return v.watchWho(ctx, args)
	}
	return v.showWho(args)
}

func (v *visit) showWho(args arguments) error {
	var entries []whoEntry
	for _, row := range append(v.System.Who(), v.System.Runs()...) {
		state := row.State
		if row.Name == "" {
			state = map[bool]string{true: "free", false: "off line"}[row.OnLine]
		}
		entries = append(entries, whoEntry{
			row.Slot, row.Device, row.Interrupt, row.OnLine, row.AssignedTo, row.Name, row.Way, row.Dialect, state,
			row.Used.Round(time.Microsecond).Seconds(), row.Idle.Round(time.Millisecond).Seconds(),
		})
	}
	err := list(v, args, entries, "SLOT DEV INT NAME WAY DIALECT STATE CPU IDLE ASSIGNED", whoEntry.cells)
	if waiting := v.System.Waiting(); len(waiting) > 0 && !args.has("json") {
		v.say("Waiting: %s", terminals.Plain(strings.Join(waiting, ", ")))
	}
	return err
}

// watchWho redraws WHO at a terminal until a key is struck. Elsewhere it repeats WHO until the caller leaves.
func (v *visit) watchWho(ctx context.Context, args arguments) error {
	redraw := v.operator.Terminal && !args.has("json")
	struck := make(chan struct{})
	if v.operator.Terminal {
		go func() { // ends with the key, or with the connection
			_, _ = v.operator.In.Read(make([]byte, 8))
			close(struck)
		}()
	}
	if redraw {
		fmt.Fprint(v.out, clearScreen)
	}
	ticker := time.NewTicker(refreshInterval)
	defer ticker.Stop()
	for {
		if _, err := io.WriteString(v.out, v.whoFrame(args, redraw)); err != nil {
			return err
		}
		select {
		case <-ticker.C:
			if err := v.operator.Allowed(); err != nil {
				return err
			}
		case <-struck:
			return nil
		case <-ctx.Done():
			return nil
		}
	}
}

func (v *visit) whoFrame(args arguments, redraw bool) string {
	var frame strings.Builder
	offScreen := visit{Console: v.Console, out: &frame}
	if redraw {
		offScreen.say("%s  ready queue: %d  (any key ends this view)\n", time.Now().Format(time.TimeOnly), v.Status().ReadyQueue)
	}
	_ = offScreen.showWho(args) // a Builder does not fail
	if !redraw {
		return frame.String()
	}
	return cursorHome + strings.ReplaceAll(frame.String(), "\n", eraseLine+"\n") + eraseBelow
}

// Status is the answer to STATUS.
type Status struct {
	Version      string            `json:"version"`
	Started      time.Time         `json:"started"`
	Data         string            `json:"data"`
	Listeners    map[string]string `json:"listeners"`
	HostKey      string            `json:"host_key"`
	Registration string            `json:"registration"`
	Users        int               `json:"users"`
	Waiting      []string          `json:"waiting"`
	Connections  int               `json:"connections"`
	ReadyQueue   int               `json:"ready_queue"`
	Goroutines   int               `json:"goroutines"`
	HeapBytes    uint64            `json:"heap_bytes"`
}

func (v *visit) status(_ context.Context, args arguments) error {
	s := v.Status()
	if args.has("json") {
		return json.NewEncoder(v.out).Encode(s)
	}
	line := func(label, value string) { v.say("%-14s%s", label, terminals.Plain(value)) }
	line("version", s.Version)
	line("up", time.Since(s.Started).Round(time.Second).String())
	line("data", s.Data)
	for _, way := range slices.Sorted(maps.Keys(s.Listeners)) {
		line(way, s.Listeners[way])
	}
	line("host key", s.HostKey)
	line("registration", s.Registration)
	line("users", strconv.Itoa(s.Users))
	line("waiting", cmp.Or(strings.Join(s.Waiting, ", "), "nobody"))
	line("connections", strconv.Itoa(s.Connections))
	line("ready queue", strconv.Itoa(s.ReadyQueue))
	line("heap", fmt.Sprintf("%.1f MiB, %d goroutines", float64(s.HeapBytes)/(1<<20), s.Goroutines))
	return nil
}
