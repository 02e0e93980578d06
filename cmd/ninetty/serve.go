package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"os/signal"
	"strings"
	"syscall"
	"time"

	"github.com/rs/zerolog"
	"golang.org/x/term"

	"ninetty/config"
	"ninetty/server"
)

type serveCommand struct {
	Config   string `placeholder:"FILE" help:"Read settings from this TOML file. Flags override it."`
	Data     string `placeholder:"DIR" help:"Keep the data here. By default ninetty in your XDG data folder."`
	SSH      string `name:"ssh" placeholder:"ADDR" help:"Listen for SSH at HOST:PORT, or off. By default 127.0.0.1:2222."`
	Telnet   string `placeholder:"ADDR" help:"Listen for telnet, or off. By default 127.0.0.1:2323."`
	Web      string `placeholder:"ADDR" help:"Serve the browser terminal. By default off."`
	Metrics  string `placeholder:"ADDR" help:"Serve Prometheus metrics at /metrics. By default off."`
	AskUsers bool   `help:"Ask INPUT USERS at the start, as BASIC-3 did."`
}

func (c *serveCommand) Run() (err error) {
	settings, err := c.settings()
	if err != nil {
		return wrongUse(err)
	}
	ctx, stopSignals := signal.NotifyContext(context.Background(), stopSignalsFor(os.Stderr)...)
	defer stopSignals()
	signal.Ignore(syscall.SIGPIPE) // a log that has lost its reader must not cost anyone's work
	inherited, err := activatedSockets()
	if err != nil {
		return err
	}
	log := newLog(settings.Log)
	watchdog, stopWatchdog := context.WithCancel(context.Background())
	defer stopWatchdog()
	system, err := server.Open(settings, server.Options{
		Log: log, Version: buildVersion(), Listeners: inherited,
		OnStopping: func() { stopWatchdog(); notifyStopping(log) },
	})
	if errors.As(err, new(*config.Error)) {
		return wrongUse(err)
	} else if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, system.Close()) }()

	if c.AskUsers {
		if err := askUsers(ctx, system); err != nil || ctx.Err() != nil {
			return err
		}
	}
	if !underJournal() {
		c.printDirections(os.Stdout, system, settings)
	}
	notifyReady(log)
	go feedWatchdog(watchdog, system, log)
	return system.Serve(ctx)
}

// stopSignalsFor includes SIGHUP where it means that the terminal has closed. Elsewhere it would mean reload, of
// which there is none.
func stopSignalsFor(log *os.File) []os.Signal {
	if term.IsTerminal(int(log.Fd())) && !signal.Ignored(syscall.SIGHUP) {
		return []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP}
	}
	signal.Ignore(syscall.SIGHUP)
	return []os.Signal{os.Interrupt, syscall.SIGTERM}
}

func (c *serveCommand) settings() (config.Config, error) {
	settings, err := config.Load(c.Config)
	if err != nil {
		return settings, err
	}
	settings.Data = cmp.Or(c.Data, settings.Data)
	for _, flag := range []struct {
		name, value string
		setting     *string
	}{
		{"ssh", c.SSH, &settings.Listen.SSH}, {"telnet", c.Telnet, &settings.Listen.Telnet},
		{"web", c.Web, &settings.Listen.Web}, {"metrics", c.Metrics, &settings.Listen.Metrics},
	} {
		*flag.setting = cmp.Or(flag.value, *flag.setting)
		var refusal *config.Error
		if errors.As(settings.Check(), &refusal) {
			return settings, fmt.Errorf("--%s %s", flag.name, refusal.Problem)
		}
	}
	return settings, nil
}

// askUsers gives up at a signal, leaving the read of standard input to end with the process.
func askUsers(ctx context.Context, system *server.Server) error {
	answered := make(chan error, 1)
	go func() { answered <- system.AskUsers(ctx, os.Stdin, os.Stdout, term.IsTerminal(int(os.Stdin.Fd()))) }()
	select {
	case err := <-answered:
		return err
	case <-ctx.Done():
		return nil
	}
}

func newLog(settings config.Log) zerolog.Logger {
	onTerminal := term.IsTerminal(int(os.Stderr.Fd()))
	var out io.Writer = os.Stderr
	if settings.Format == "text" || settings.Format == "auto" && onTerminal {
		out = zerolog.ConsoleWriter{Out: os.Stderr, TimeFormat: time.TimeOnly, NoColor: !onTerminal || os.Getenv("NO_COLOR") != ""}
	}
	level, _ := zerolog.ParseLevel(settings.Level) // the config has checked it
	return zerolog.New(zerolog.SyncWriter(out)).Level(level).With().Timestamp().Logger()
}

// printDirections says what to type next.
func (c *serveCommand) printDirections(out io.Writer, system *server.Server, settings config.Config) {
	var text strings.Builder
	text.WriteString("ninetty is running. In another terminal:\n\n")
	if host, port, on := reachable(system.Addr("ssh")); on {
		fmt.Fprintf(&text, "    ssh -p %s ada@%s\n", port, host)
	}
	if host, port, on := reachable(system.Addr("telnet")); on {
		fmt.Fprintf(&text, "    telnet %s %s\n", host, port)
	}
	if host, port, on := reachable(system.Addr("web")); on {
		scheme := map[bool]string{false: "http", true: "https"}[settings.Web.TLSCert != ""]
		fmt.Fprintf(&text, "    %s://%s/  (in a browser)\n", scheme, net.JoinHostPort(host, port))
	}
	console := "ninetty console"
	if settings.Data != "" {
		console += " --data " + shellWord(settings.Data)
	}
	fmt.Fprintf(&text, "    %s\n\n", console)
	if mode := system.Registration(); mode == config.Open {
		text.WriteString("Any free name will do in place of ada: the first key or password used with it owns it.\n")
	} else {
		fmt.Fprintf(&text, "Registration is %s. To let ada in: %s invite ada\n", mode, console)
	}
	fmt.Fprintf(out, "%sCtrl-C saves everyone's work and stops.\n\n", &text)
}

// reachable names a listener as a client on this machine would.
func reachable(listener net.Addr) (host, port string, on bool) {
	if listener == nil {
		return "", "", false
	}
	host, port, err := net.SplitHostPort(listener.String())
	if host == "127.0.0.1" || net.ParseIP(host).IsUnspecified() {
		host = "localhost"
	}
	return host, port, err == nil
}

func shellWord(word string) string {
	if !strings.ContainsAny(word, " \t\n'\"\\$&|;<>()*?[]{}#`!") {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
