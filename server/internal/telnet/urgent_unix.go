//go:build unix

package telnet

import (
	"errors"
	"net"
	"syscall"
)

// keepUrgentDataInline stops the kernel from taking the IAC out of a Synch, which would leave its DM as a stray key.
func keepUrgentDataInline(conn net.Conn) error {
	tcp, ok := conn.(*net.TCPConn)
	if !ok {
		return nil
	}
	raw, err := tcp.SyscallConn()
	if err != nil {
		return err
	}
	var optionErr error
	err = raw.Control(func(fd uintptr) {
		optionErr = syscall.SetsockoptInt(int(fd), syscall.SOL_SOCKET, syscall.SO_OOBINLINE, 1)
	})
	return errors.Join(err, optionErr)
}
