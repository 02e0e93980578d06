//go:build unix

package storage

import (
	"io/fs"
	"os"
	"syscall"
)

func chownLike(path string, model fs.FileInfo) error {
	if stat, ok := model.Sys().(*syscall.Stat_t); ok && stat.Uid != 0 {
		return os.Lchown(path, int(stat.Uid), int(stat.Gid))
	}
	return nil
}
