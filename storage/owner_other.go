//go:build !unix

package storage

import "io/fs"

func chownLike(string, fs.FileInfo) error { return nil }
