package config

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"
)

const maxFile = 64 << 10

// An Error says which setting is wrong, and where.
type Error struct {
	File    string
	Line    int    // 0 if the value did not come from the file
	Key     string // with its table, as "lines.slots"; empty if the line has no key
	Problem string
}

func (e *Error) Error() string {
	text := strings.TrimSpace(e.Key + " " + e.Problem)
	if e.Line == 0 {
		return text
	}
	return fmt.Sprintf("%s, line %d: %s", e.File, e.Line, text)
}

// Refuse returns an *Error for a key, with its line if the file set it.
func (c Config) Refuse(key, problem string) error {
	return &Error{File: c.file, Line: c.lines[key], Key: key, Problem: problem}
}

// Load returns the defaults with the file at path laid over them and checked; with no path, the defaults. Relative
// paths in the file are taken from its folder. After laying flags over the result, call Check.
func Load(path string) (Config, error) {
	if path == "" {
		return Default(), nil
	}
	f, err := os.Open(path)
	if err != nil {
		return Config{}, err
	}
	defer f.Close()
	text, err := io.ReadAll(io.LimitReader(f, maxFile+1))
	if err != nil {
		return Config{}, err
	}
	if len(text) > maxFile {
		return Config{}, fmt.Errorf("%s is larger than %v, too large for a config file", path, Size(maxFile))
	}
	return parse(path, text)
}

func parse(path string, text []byte) (Config, error) {
	text = bytes.TrimPrefix(text, []byte("\uFEFF"))
	c := Default()
	c.file, c.lines = path, keyLines(text)
	if err := toml.NewDecoder(bytes.NewReader(text)).DisallowUnknownFields().Decode(&c); err != nil {
		return Config{}, c.explain(err)
	}
	for _, name := range []*string{&c.Data, &c.Web.TLSCert, &c.Web.TLSKey} {
		if *name != "" && !filepath.IsAbs(*name) {
			*name = filepath.Join(filepath.Dir(path), *name)
		}
	}
	return c, c.Check()
}

// keyLines finds the line of each key, up to the first syntax error.
func keyLines(text []byte) map[string]int {
	lines := map[string]int{}
	var parser unstable.Parser
	var note func(prefix string, node *unstable.Node) string
	note = func(key string, node *unstable.Node) string {
		line := 0
		for parts := node.Key(); parts.Next(); {
			key = strings.TrimPrefix(key+"."+strings.ToLower(string(parts.Node().Data)), ".")
			line = parser.Shape(parts.Node().Raw).Start.Line
		}
		if node.Kind != unstable.KeyValue {
			return key
		}
		if node.Value().Kind != unstable.InlineTable {
			lines[key] = line
			return key
		}
		for inner := node.Value().Children(); inner.Next(); {
			if inner.Node().Kind == unstable.KeyValue {
				note(key, inner.Node())
			}
		}
		return key
	}
	parser.Reset(text)
	for table := ""; parser.NextExpression(); {
		if node := parser.Expression(); node.Kind == unstable.KeyValue {
			note(table, node)
		} else {
			table = note("", node)
		}
	}
	return lines
}

// explain puts the decoder's error in the operator's terms.
func (c Config) explain(err error) error {
	if unknown, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		first := unknown.Errors[0]
		line, _ := first.Position()
		key := strings.Join(first.Key(), ".")
		return &Error{File: c.file, Line: line, Key: key, Problem: "is not a setting" + suggestion(key)}
	}
	problem := strings.TrimPrefix(err.Error(), "toml: ")
	decodeError, ok := errors.AsType[*toml.DecodeError](err)
	if !ok {
		return fmt.Errorf("%s: %s", c.file, problem)
	}
	line, _ := decodeError.Position()
	for key, kind := range settings() {
		if c.lines[key] == line {
			if strings.Contains(problem, "already") {
				return c.Refuse(key, "is set twice")
			}
			return c.Refuse(key, "must be "+describe(kind))
		}
	}
	return &Error{File: c.file, Line: line, Problem: problem}
}

// settings gives the type of every key.
func settings() map[string]reflect.Type {
	kinds := map[string]reflect.Type{}
	for outer := range reflect.TypeFor[Config]().Fields() {
		name := outer.Tag.Get("toml")
		if outer.Type.Kind() == reflect.Struct {
			for inner := range outer.Type.Fields() {
				kinds[name+"."+inner.Tag.Get("toml")] = inner.Type
			}
		} else if name != "" {
			kinds[name] = outer.Type
		}
	}
	return kinds
}

func describe(kind reflect.Type) string {
	switch kind {
	case reflect.TypeFor[Duration]():
		return `a time with its unit, in quotes, such as "2ms", "30s" or "15m"`
	case reflect.TypeFor[Size]():
		return `a number of bytes, or a size in quotes such as "64KiB" or "8MiB"`
	case reflect.TypeFor[int]():
		return "a whole number, without quotes"
	case reflect.TypeFor[bool]():
		return "true or false, without quotes"
	case reflect.TypeFor[[]string]():
		return `a list, such as ["one", "two"]`
	}
	return "text in quotes"
}

// suggestion helps with a key that stands in the wrong table.
func suggestion(key string) string {
	last := key[strings.LastIndex(key, ".")+1:]
	for known := range settings() {
		if table, name, _ := strings.Cut(known, "."); name == last {
			return fmt.Sprintf("; %s belongs under [%s]", name, table)
		} else if known == last {
			return fmt.Sprintf("; %s belongs above the first table", last)
		}
	}
	return ""
}
