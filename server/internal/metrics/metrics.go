// Package metrics serves a few figures in Prometheus's text format.
//
// The client libraries do work, and one of them logs, when a program starts; every `ninetty run` would pay for that.
package metrics

import (
	"fmt"
	"io"
	"net/http"
	"slices"
	"sync/atomic"
	"time"
)

// bounds are the upper bounds of a Histogram's buckets.
var bounds = [...]time.Duration{
	100 * time.Microsecond, 250 * time.Microsecond, 500 * time.Microsecond,
	time.Millisecond, 2500 * time.Microsecond, 5 * time.Millisecond,
	10 * time.Millisecond, 25 * time.Millisecond, 50 * time.Millisecond,
	100 * time.Millisecond, 250 * time.Millisecond, time.Second,
}

// A Histogram counts durations. Its zero value is ready, and Observe never blocks.
type Histogram struct {
	buckets [len(bounds) + 1]atomic.Uint64
	sum     atomic.Int64
}

// Observe counts one duration.
func (h *Histogram) Observe(d time.Duration) {
	bucket, _ := slices.BinarySearch(bounds[:], d)
	h.buckets[bucket].Add(1)
	h.sum.Add(int64(d))
}

// A Page is the metrics that one address serves. Add them all before serving it.
type Page struct {
	families []family
}

type family struct {
	name, kind, help string
	writeSamples     func(io.Writer)
}

// Gauge adds a figure that is read at each request.
func (p *Page) Gauge(name, help string, read func() int) { p.single(name, "gauge", help, read) }

// Counter adds a figure that only grows.
func (p *Page) Counter(name, help string, read func() int) { p.single(name, "counter", help, read) }

func (p *Page) single(name, kind, help string, read func() int) {
	p.families = append(p.families, family{name, kind, help, func(w io.Writer) {
		fmt.Fprintf(w, "%s %d\n", name, read())
	}})
}

// Histogram adds a histogram, in seconds.
func (p *Page) Histogram(name, help string, h *Histogram) {
	p.families = append(p.families, family{name, "histogram", help, func(w io.Writer) {
		var count uint64
		for i, bound := range bounds {
			count += h.buckets[i].Load()
			fmt.Fprintf(w, "%s_bucket{le=\"%g\"} %d\n", name, bound.Seconds(), count)
		}
		count += h.buckets[len(bounds)].Load()
		fmt.Fprintf(w, "%s_bucket{le=\"+Inf\"} %d\n", name, count)
		fmt.Fprintf(w, "%s_sum %g\n", name, time.Duration(h.sum.Load()).Seconds())
		fmt.Fprintf(w, "%s_count %d\n", name, count)
	}})
}

// ServeHTTP writes the page.
func (p *Page) ServeHTTP(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Type", "text/plain; version=0.0.4; charset=utf-8")
	for _, f := range p.families {
		fmt.Fprintf(w, "# HELP %s %s\n# TYPE %s %s\n", f.name, f.help, f.name, f.kind)
		f.writeSamples(w)
	}
}
