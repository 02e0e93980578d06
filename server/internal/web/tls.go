package web

import (
	"crypto/tls"
	"fmt"
	"os"
	"sync"
	"time"

	"ninetty/config"
)

// TLSConfig loads the configured certificate, and returns nil if there is none. It is loaded again when its files
// change; while they do not make a good pair, as in the middle of a renewal, the old one is served.
func TLSConfig(settings config.Web) (*tls.Config, error) {
	if settings.TLSCert == "" {
		return nil, nil
	}
	keeper := &certificateKeeper{files: [2]string{settings.TLSCert, settings.TLSKey}}
	if _, err := keeper.certificate(nil); err != nil {
		return nil, fmt.Errorf("web.tls_cert %s with web.tls_key %s: %w", settings.TLSCert, settings.TLSKey, err)
	}
	return &tls.Config{GetCertificate: keeper.certificate, MinVersion: tls.VersionTLS12}, nil
}

type certificateKeeper struct {
	files [2]string

	mu       sync.Mutex
	modified [2]time.Time
	loaded   *tls.Certificate
}

func (k *certificateKeeper) certificate(*tls.ClientHelloInfo) (*tls.Certificate, error) {
	var modified [2]time.Time
	for i, file := range k.files {
		if info, err := os.Stat(file); err == nil {
			modified[i] = info.ModTime()
		}
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.loaded == nil || modified != k.modified {
		pair, err := tls.LoadX509KeyPair(k.files[0], k.files[1])
		if err == nil {
			k.loaded, k.modified = &pair, modified
		} else if k.loaded == nil {
			return nil, err
		}
	}
	return k.loaded, nil
}
