package metrics

import (
	"net/http/httptest"
	"strings"
	"testing"
	"time"
)

func TestBucketsAreCumulativeAndIncludeTheirBound(t *testing.T) {
	var waits Histogram
	for _, d := range []time.Duration{time.Millisecond, 2 * time.Millisecond, 3 * time.Second} {
		waits.Observe(d)
	}
	var page Page
	page.Histogram("wait", "Waits.", &waits)
	response := httptest.NewRecorder()
	page.ServeHTTP(response, nil)
	for _, want := range []string{
		"# TYPE wait histogram", `wait_bucket{le="0.0005"} 0`, `wait_bucket{le="0.001"} 1`, `wait_bucket{le="1"} 2`,
		`wait_bucket{le="+Inf"} 3`, "wait_sum 3.003", "wait_count 3",
	} {
		if !strings.Contains(response.Body.String(), want+"\n") {
			t.Errorf("no line %q in\n%s", want, response.Body)
		}
	}
}
