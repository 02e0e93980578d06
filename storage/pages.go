package storage

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/fnv"
	"io"
)

// bbolt trusts its pages: one wrong bit can make it, and its own checker, fault or loop for ever. So a file is first
// read here, with every offset checked. These are the sizes and flags of bbolt's file format 2.
const (
	pageHeaderSize   = 16 // id 8, flags 2, count 2, overflow 4
	elementSize      = 16 // branch: position 4, key size 4, page 8; leaf: flags 4, position 4, key size 4, value size 4
	bucketHeaderSize = 16 // root page 8, sequence 8; with no root page, a leaf follows
	metaSize         = 64 // magic 4, version 4, page size 4, flags 4, root bucket 16, free list 8, pages 8, commit 8, sum 8
	branchPage       = 1
	leafPage         = 2
	bucketElement    = 1
	maxTreeDepth     = 64
)

var native = binary.NativeEndian

// A pageReader finds the records of a data file. It skips what is broken and reads on.
type pageReader struct {
	file     io.ReaderAt
	pageSize uint64
	pages    uint64
	seen     map[uint64]bool
	broken   error // the first fault that may have cost records
	misfiled bool  // keys are out of order, so that a search may miss a record that is there
}

func (r *pageReader) fault(format string, args ...any) {
	if r.broken == nil {
		r.broken = fmt.Errorf(format, args...)
	}
}

// readRecords calls visit for each record, whose bytes stay valid.
func (r *pageReader) readRecords(size int64, visit func(t table, key string, record []byte)) {
	root, pages := r.newestCommit()
	r.pages, r.seen = min(pages, uint64(size)/r.pageSize), map[uint64]bool{}
	if r.pages < pages || uint64(size)%r.pageSize != 0 {
		r.fault("it is cut short, at %d bytes", size)
	}
	tables := map[table][]byte{}
	r.readTree(root, nil, nil, 0, bucketElement, func(name, value []byte) { tables[table(name)] = value })
	for _, t := range allTables {
		r.readTable(t, tables[t], visit)
	}
	if len(tables) > len(allTables) {
		r.fault("it has an unknown table")
	}
}

// newestCommit reads the two meta pages. If one is bad bbolt would use the other, and might lose a commit in silence.
func (r *pageReader) newestCommit() (root, pages uint64) {
	var newest uint64
	for id := range uint64(2) {
		meta, sum := make([]byte, metaSize), fnv.New64a()
		_, err := r.file.ReadAt(meta, int64(id*r.pageSize+pageHeaderSize))
		sum.Write(meta[:metaSize-8])
		if err != nil || sum.Sum64() != native.Uint64(meta[metaSize-8:]) {
			r.fault("page %d, which records one of the last two writes, is broken", id)
		} else if commit := native.Uint64(meta[48:]); commit >= newest {
			newest, root, pages = commit, native.Uint64(meta[16:]), native.Uint64(meta[40:])
		}
	}
	return root, pages
}

func (r *pageReader) readTable(t table, bucket []byte, visit func(t table, key string, record []byte)) {
	if len(bucket) < bucketHeaderSize {
		r.fault("it has no table of %s", t)
		return
	}
	var found uint64
	count := func(key, record []byte) {
		found++
		visit(t, string(key), record)
	}
	if root := native.Uint64(bucket); root != 0 {
		r.readTree(root, nil, nil, 0, 0, count)
	} else {
		r.readLeaf(bucket[bucketHeaderSize:], nil, nil, 0, count)
	}
	if tally := native.Uint64(bucket[8:]); found != tally {
		r.fault("its table of %s should hold %d records, and holds %d", t, tally, found)
	}
}

// readPage returns a page with its overflow, or nil.
func (r *pageReader) readPage(id uint64) []byte {
	if id < 2 || id >= r.pages {
		return nil
	}
	header := make([]byte, pageHeaderSize)
	if _, err := r.file.ReadAt(header, int64(id*r.pageSize)); err != nil || native.Uint64(header) != id {
		return nil
	}
	span := 1 + uint64(native.Uint32(header[12:]))
	if span > r.pages-id || r.seen[id] {
		return nil
	}
	for part := range span {
		if r.seen[id+part] {
			r.fault("page %d is used twice", id+part)
		}
	}
	for part := range span {
		r.seen[id+part] = true
	}
	page := make([]byte, span*r.pageSize)
	if _, err := r.file.ReadAt(page, int64(id*r.pageSize)); err != nil {
		return nil
	}
	return page
}

// readTree reads the pages under id, whose keys should begin at first and stay below limit. Nil is no bound.
func (r *pageReader) readTree(id uint64, first, limit []byte, depth int, flags uint32, visit func(key, value []byte)) {
	page := r.readPage(id)
	if page == nil || depth > maxTreeDepth {
		r.fault("page %d is broken", id)
		return
	}
	if native.Uint16(page[8:]) != branchPage {
		r.readLeaf(page, first, limit, flags, visit)
		return
	}
	var keys [][]byte
	var children []uint64
	for _, element := range r.elements(page) {
		keys = append(keys, r.slice(element, uint64(native.Uint32(element)), native.Uint32(element[4:])))
		children = append(children, native.Uint64(element[8:]))
	}
	r.checkOrder(keys, first, limit)
	keys = append(keys, limit)
	for i, child := range children {
		r.readTree(child, keys[i], keys[i+1], depth+1, flags, visit)
	}
}

func (r *pageReader) readLeaf(page, first, limit []byte, flags uint32, visit func(key, value []byte)) {
	if len(page) < pageHeaderSize || native.Uint16(page[8:]) != leafPage {
		r.fault("a page is of no known kind")
		return
	}
	var keys [][]byte
	for _, element := range r.elements(page) {
		position, keySize := uint64(native.Uint32(element[4:])), native.Uint32(element[8:])
		key, value := r.slice(element, position, keySize), r.slice(element, position+uint64(keySize), native.Uint32(element[12:]))
		if native.Uint32(element) != flags {
			r.fault("a record is of no known kind")
		}
		if key != nil && value != nil {
			keys = append(keys, key)
			visit(key, value)
		}
	}
	r.checkOrder(keys, first, limit)
}

// elements returns the page from each element on, because an element's position counts from the element.
func (r *pageReader) elements(page []byte) (list [][]byte) {
	for i := range int(native.Uint16(page[10:])) {
		start := pageHeaderSize + i*elementSize
		if start+elementSize > len(page) {
			r.fault("a page counts more records than it can hold")
			break
		}
		list = append(list, page[start:])
	}
	return list
}

func (r *pageReader) slice(from []byte, start uint64, size uint32) []byte {
	if size == 0 || start+uint64(size) > uint64(len(from)) {
		r.fault("a record lies outside its page")
		return nil
	}
	return from[start : start+uint64(size)]
}

func (r *pageReader) checkOrder(keys [][]byte, first, limit []byte) {
	for i, key := range keys {
		if i == 0 && first != nil && !bytes.Equal(key, first) ||
			i > 0 && bytes.Compare(keys[i-1], key) >= 0 ||
			limit != nil && bytes.Compare(key, limit) >= 0 {
			r.misfiled = true
		}
	}
}
