package server

import (
	"net/http"
	"runtime"
	"sync/atomic"

	gossh "golang.org/x/crypto/ssh"

	"ninetty/server/internal/console"
	"ninetty/server/internal/metrics"
)

// figures are counted whether or not metrics are served.
type figures struct {
	sliceWaits, commits              metrics.Histogram
	signIns, failedSignIns, refusals atomic.Int64
}

func (s *Server) metricsPage() http.Handler {
	count := func(n *atomic.Int64) func() int { return func() int { return int(n.Load()) } }
	page := &metrics.Page{}
	page.Gauge("ninetty_users", "Users at a terminal.", s.userCount)
	page.Gauge("ninetty_callers_waiting", "Callers in the queue for a line.", func() int { return len(s.system.Waiting()) })
	page.Gauge("ninetty_connections", "Open connections.", s.calls.count)
	page.Gauge("ninetty_ready_queue", "Jobs that are ready and waiting for a turn.", s.scheduler.QueueLength)
	page.Histogram("ninetty_slice_wait_seconds", "Time that a ready job waited for its turn.", &s.figures.sliceWaits)
	page.Histogram("ninetty_commit_seconds", "Time that a write to the data file took.", &s.figures.commits)
	page.Counter("ninetty_sign_ins_total", "Successful sign-ins.", count(&s.figures.signIns))
	page.Counter("ninetty_sign_in_failures_total", "Refused passwords and locked accounts.", count(&s.figures.failedSignIns))
	page.Counter("ninetty_connections_refused_total", "Connections past a limit.", count(&s.figures.refusals))
	page.Gauge("go_goroutines", "Goroutines that exist.", runtime.NumGoroutine)
	page.Gauge("go_memstats_heap_alloc_bytes", "Bytes of heap in objects, live or not yet collected.", func() int { return int(heapBytes()) })
	routes := http.NewServeMux()
	routes.Handle("GET /metrics", page)
	return routes
}

func (s *Server) userCount() (users int) {
	for _, row := range s.system.Who() {
		if row.Name != "" {
			users++
		}
	}
	return users
}

// heapBytes does without runtime/metrics, whose initialisation every start of the program would pay for.
func heapBytes() uint64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return stats.HeapAlloc
}

func (s *Server) status() console.Status {
	listeners := map[string]string{}
	for way := range s.listeners {
		listeners[way] = s.Addr(way).String()
	}
	return console.Status{
		Version: s.options.Version, Started: s.started, Data: s.dataDir, Listeners: listeners,
		HostKey: gossh.FingerprintSHA256(s.hostKey.PublicKey()), Registration: string(s.Registration()),
		Users: s.userCount(), Waiting: append([]string{}, s.system.Waiting()...), Connections: s.calls.count(),
		ReadyQueue: s.scheduler.QueueLength(), Goroutines: runtime.NumGoroutine(), HeapBytes: heapBytes(),
	}
}
