//go:build !unix

package telnet

import "net"

func keepUrgentDataInline(net.Conn) error { return nil }
