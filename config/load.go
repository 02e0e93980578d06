package config

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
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
	var document map[string]any
	if err := toml.Unmarshal(text, &document); err != nil {
		return Config{}, c.explainSyntax(text, err)
	}
	if err := c.apply("", document); err != nil {
		return Config{}, err
	}
	for _, name := range []*string{&c.Data, &c.Web.TLSCert, &c.Web.TLSKey} {
		if *name != "" && !filepath.IsAbs(*name) {
			*name = filepath.Join(filepath.Dir(path), *name)
		}
	}
	return c, c.Check()
}

// apply sets a table's keys one by one, because the decoder does not always say which of them it refused.
func (c *Config) apply(prefix string, table map[string]any) error {
	kinds := settings()
	byLine := func(a, b string) int { return c.lines[prefix+a] - c.lines[prefix+b] }
	for _, name := range slices.SortedFunc(maps.Keys(table), byLine) {
		key, value := prefix+name, table[name]
		inner, isTable := value.(map[string]any)
		switch kind := kinds[key]; {
		case kind == nil || kind == tableKind && !isTable || strings.Contains(name, "."):
			return c.Refuse(key, "is not a setting"+suggestion(key))
		case kind == tableKind:
			if err := c.apply(key+".", inner); err != nil {
				return err
			}
		case isTable || !c.set(prefix, name, value):
			return c.Refuse(key, "must be "+describe(kind))
		}
	}
	return nil
}

func (c *Config) set(prefix, name string, value any) bool {
	document := map[string]any{name: value}
	if prefix != "" {
		document = map[string]any{strings.TrimSuffix(prefix, "."): document}
	}
	text, err := toml.Marshal(document)
	return err == nil && toml.Unmarshal(text, c) == nil
}

// keyLines finds the first line of each key and table, up to the first syntax error.
func keyLines(text []byte) map[string]int {
	lines := map[string]int{}
	var parser unstable.Parser
	var note func(prefix string, node *unstable.Node) string
	note = func(prefix string, node *unstable.Node) string {
		for parts := node.Key(); parts.Next(); prefix += "." {
			prefix += string(parts.Node().Data)
			lines[prefix] = cmp.Or(lines[prefix], parser.Shape(parts.Node().Raw).Start.Line)
		}
		if node.Kind == unstable.KeyValue && node.Value().Kind == unstable.InlineTable {
			for inner := node.Value().Children(); inner.Next(); {
				note(prefix, inner.Node())
			}
		}
		return prefix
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

// explainSyntax names the setting that the bad line begins with, if any: the usual slip is a missing quote.
func (c Config) explainSyntax(text []byte, err error) error {
	refusal := &Error{File: c.file, Line: 1, Problem: strings.TrimPrefix(err.Error(), "toml: ")}
	if decodeError, ok := errors.AsType[*toml.DecodeError](err); ok {
		refusal.Line, _ = decodeError.Position()
	}
	lines := strings.Split(string(text), "\n")
	name, _, _ := strings.Cut(lines[min(refusal.Line, len(lines))-1], "=")
	if meant := keysEndingIn(strings.TrimSpace(name)); len(meant) > 0 {
		// Of two keys with one name, it is the one whose table was opened last.
		opened := func(key string) int { table, _, _ := strings.Cut(key, "."); return c.lines[table] }
		refusal.Key = slices.MaxFunc(meant, func(a, b string) int { return opened(a) - opened(b) })
		refusal.Problem = fmt.Sprintf("must be %s: %s", describe(settings()[refusal.Key]), refusal.Problem)
		if first := c.lines[refusal.Key]; first != 0 && first < refusal.Line {
			refusal.Problem = fmt.Sprintf("is set twice, first on line %d", first)
		}
	}
	return refusal
}

var tableKind = reflect.TypeFor[map[string]any]()

// settings gives the type of every key, and tableKind for every table.
func settings() map[string]reflect.Type {
	kinds := map[string]reflect.Type{}
	for outer := range reflect.TypeFor[Config]().Fields() {
		name := outer.Tag.Get("toml")
		if outer.Type.Kind() == reflect.Struct {
			kinds[name] = tableKind
			for inner := range outer.Type.Fields() {
				kinds[name+"."+inner.Tag.Get("toml")] = inner.Type
			}
		} else if name != "" {
			kinds[name] = outer.Type
		}
	}
	return kinds
}

func keysEndingIn(name string) (keys []string) {
	for key, kind := range settings() {
		if kind != tableKind && strings.HasSuffix("."+key, "."+name) {
			keys = append(keys, key)
		}
	}
	slices.Sort(keys)
	return keys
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
	meant := keysEndingIn(key[strings.LastIndex(key, ".")+1:])
	if len(meant) != 1 {
		return ""
	}
	if table, name, ok := strings.Cut(meant[0], "."); ok {
		return fmt.Sprintf("; %s belongs under [%s]", name, table)
	}
	return fmt.Sprintf("; %s belongs above the first table", meant[0])
}
