package web

import (
	"encoding/json"
	"errors"
	"fmt"
	"runtime/debug"
	"time"

	"github.com/coder/websocket"

	"ninetty/storage"
)

// maxUploadMessage holds the largest tape in base 64. Before sign-in the library's limit of 32 KiB holds.
const maxUploadMessage = storage.MaxTape/3*4 + 4096

// A message is a text frame, in JSON. Binary frames are keys and paper.
//
//	from the page                      from the server
//	break                              hello      resumed, keepalive
//	size   columns, rows               alive
//	taken  count: bytes of paper       taken      count: keys
//	list                               signed-in  name, token, count: the largest tape
//	get    name                        tapes      tapes, used, quota
//	put    name, data                  tape       name, data
//	                                   stored     name
//	                                   refused    name, reason
type message struct {
	Type      string       `json:"type"`
	Name      string       `json:"name,omitempty"`
	Count     int          `json:"count,omitempty"`
	Columns   int          `json:"columns,omitempty"`
	Rows      int          `json:"rows,omitempty"`
	Resumed   bool         `json:"resumed,omitempty"`
	Keepalive int64        `json:"keepalive,omitempty"` // milliseconds
	Token     string       `json:"token,omitempty"`
	Data      []byte       `json:"data,omitempty"`
	Reason    string       `json:"reason,omitempty"`
	Tapes     []listedTape `json:"tapes,omitempty"`
	Used      int64        `json:"used,omitempty"`
	Quota     int64        `json:"quota,omitempty"`
}

// A request is the part of a message that the page may send.
type request struct {
	Type, Name           string
	Count, Columns, Rows int
	Data                 []byte
}

type listedTape struct {
	Name     string    `json:"name"`
	Dialect  string    `json:"dialect"`
	Size     int64     `json:"size"`
	Modified time.Time `json:"modified"`
	Damaged  bool      `json:"damaged"`
}

func (c *Conn) send(m message) {
	text, err := json.Marshal(m)
	if err != nil || c.socket.Write(c.life, websocket.MessageText, text) != nil {
		c.end(dropped)
	}
}

// receive is the socket's one reader. A page that breaks the protocol loses its line.
func (c *Conn) receive() {
	defer c.end(dropped)
	defer func() {
		if r := recover(); r != nil {
			c.handler.Log.Error().Str("panic", fmt.Sprint(r)).Bytes("stack", debug.Stack()).Msg("web line panicked")
		}
	}()
	for {
		kind, frame, err := c.socket.Read(c.life)
		if err != nil {
			return
		}
		if kind == websocket.MessageBinary {
			err = c.queueKeys(frame)
		} else {
			err = c.obey(frame)
		}
		if err != nil {
			c.handler.Log.Debug().Err(err).Stringer("address", c.remote).Msg("web line broke the protocol")
			return
		}
	}
}

func (c *Conn) queueKeys(keys []byte) error {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.keys)+len(keys) > window {
		return errors.New("more keys than the window allows")
	}
	c.keys = append(c.keys, keys...)
	c.changed.Broadcast()
	return nil
}

func (c *Conn) obey(frame []byte) error {
	var r request
	if json.Unmarshal(frame, &r) != nil {
		return errors.New("a message is not well formed") // the decoder's error could quote what was typed
	}
	switch r.Type {
	case "break":
		c.pressBreak()
	case "size":
		c.resize(r.Columns, r.Rows)
	case "taken":
		c.paperTaken(r.Count)
	case "list", "get", "put":
		c.serveTapes(r)
	default:
		return errors.New("a message is of no known type")
	}
	return nil
}

// pressBreak also abandons the rest of a paste that is held up. A few keys typed just before it are kept.
func (c *Conn) pressBreak() {
	c.mu.Lock()
	report, notify := 0, c.onBreak
	if len(c.keys) >= acknowledged {
		report = c.takeKeys(len(c.keys))
	}
	c.mu.Unlock()
	if notify != nil {
		notify()
	}
	c.reportTaken(report)
}

func (c *Conn) resize(columns, rows int) {
	columns, rows = min(max(columns, 0), maxSize), min(max(rows, 0), maxSize)
	c.mu.Lock()
	c.columns, c.rows = columns, rows
	notify := c.onResize
	c.mu.Unlock()
	if notify != nil {
		notify(columns, rows)
	}
}

func (c *Conn) paperTaken(count int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.paperAhead -= min(max(count, 0), c.paperAhead)
	c.changed.Broadcast()
}

func (c *Conn) serveTapes(r request) {
	c.mu.Lock()
	tapes, ending := c.tapes, c.ending
	c.mu.Unlock()
	reply, err := message{}, errors.New("sign in first")
	if tapes != nil && ending == live {
		reply, err = answer(tapes, r)
	}
	if err != nil {
		reply = message{Type: "refused", Name: r.Name, Reason: err.Error()}
	}
	c.send(reply)
}

func answer(tapes *storage.Shelf, r request) (message, error) {
	switch r.Type {
	case "get":
		tape, err := tapes.Tape(r.Name)
		return message{Type: "tape", Name: tape.Name, Data: tape.Data}, err
	case "put":
		return message{Type: "stored", Name: r.Name}, tapes.Commit(storage.PutTape(r.Name, "", r.Data))
	}
	list, err := tapes.Tapes()
	if err != nil {
		return message{}, err
	}
	usage, err := tapes.Usage()
	reply := message{Type: "tapes", Used: usage.Bytes, Quota: usage.Quota.Bytes}
	for _, tape := range list {
		reply.Tapes = append(reply.Tapes, listedTape{tape.Name, tape.Dialect, tape.Size, tape.Modified, tape.Damaged})
	}
	return reply, err
}
