package web

import (
	"bytes"
	"crypto/rand"
	"crypto/sha256"
	"embed"
	"fmt"
	"net/http"
	"time"
)

//go:generate ./refresh-xterm

//go:embed page
var page embed.FS

//go:embed index.html
var index []byte

const policy = "default-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

// servePage allows styles by a nonce, because xterm.js makes style elements as it runs.
func servePage(w http.ResponseWriter, _ *http.Request) {
	nonce := rand.Text()
	w.Header().Set("Content-Security-Policy",
		policy+"; script-src 'self'; connect-src 'self'; img-src 'self'; style-src 'self' 'nonce-"+nonce+"'")
	w.Header().Set("Content-Type", "text/html; charset=utf-8")
	w.Header().Set("Cache-Control", "no-store")
	_, _ = w.Write(bytes.Replace(index, []byte("{{nonce}}"), []byte(nonce), 1)) // a caller who has left needs no page
}

func serveAsset(w http.ResponseWriter, r *http.Request) {
	content, err := page.ReadFile("page" + r.URL.Path)
	if err != nil {
		http.NotFound(w, r)
		return
	}
	w.Header().Set("Cache-Control", "no-cache")
	w.Header().Set("ETag", fmt.Sprintf(`"%x"`, sha256.Sum256(content)))
	http.ServeContent(w, r, r.URL.Path, time.Time{}, bytes.NewReader(content))
}
