package web

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"math/big"
	"os"
	"path/filepath"
	"testing"
	"time"

	"ninetty/config"
)

func TestRenewedCertificateIsServed(t *testing.T) {
	dir := t.TempDir()
	settings := config.Web{TLSCert: filepath.Join(dir, "cert.pem"), TLSKey: filepath.Join(dir, "key.pem")}
	if _, err := TLSConfig(settings); err == nil {
		t.Fatal("missing files were accepted")
	}
	write := func(path, kind string, content []byte, serial int64) {
		must(t, os.WriteFile(path, pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: content}), 0o600))
		must(t, os.Chtimes(path, time.Time{}, time.Unix(serial, 0)))
	}
	renew := func(serial int64) (writeKey func()) {
		public, private, err := ed25519.GenerateKey(nil)
		must(t, err)
		template := &x509.Certificate{SerialNumber: big.NewInt(serial)}
		certificate, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
		must(t, err)
		key, err := x509.MarshalPKCS8PrivateKey(private)
		must(t, err)
		write(settings.TLSCert, "CERTIFICATE", certificate, serial)
		return func() { write(settings.TLSKey, "PRIVATE KEY", key, serial) }
	}
	renew(1)()
	served, err := TLSConfig(settings)
	must(t, err)
	wantSerial := func(want int64) {
		t.Helper()
		certificate, err := served.GetCertificate(nil)
		if err != nil || certificate.Leaf.SerialNumber.Int64() != want {
			t.Fatalf("certificate %d is not served: %v", want, err)
		}
	}
	writeKey := renew(2)
	wantSerial(1)
	writeKey()
	wantSerial(2)
}
