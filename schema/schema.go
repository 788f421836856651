// Package schema holds the JSON Schemas of gsdtool's files and outputs, and
// checks documents against them.
//
// Each schema is one embedded file, NAME.schema.json. One can refer to another
// by that file name. Nothing is ever loaded from a disk or a network, and a
// schema is compiled only when it is first used.
package schema

import (
	"bytes"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"strings"
	"sync"

	"github.com/santhosh-tekuri/jsonschema/v5"
)

const (
	suffix  = ".schema.json"
	baseURL = "gsdtool:///"
)

//go:embed *.schema.json
var files embed.FS

// compiled maps a name to its *jsonschema.Schema.
var compiled sync.Map

// Names returns the names of the schemas, sorted.
func Names() []string {
	names, _ := fs.Glob(files, "*"+suffix) // Only a malformed pattern fails.
	for i, name := range names {
		names[i] = strings.TrimSuffix(name, suffix)
	}
	return names
}

// Source returns the text of a schema, and whether there is one of that name.
func Source(name string) ([]byte, bool) {
	data, err := files.ReadFile(name + suffix)
	return data, err == nil
}

// Validate checks a JSON document against the schema of that name. If the
// document is JSON but breaks the schema, the error is an [*Error].
func Validate(name string, document []byte) error {
	s, err := compile(name)
	if err != nil {
		return err
	}
	value, err := decode(document)
	if err != nil {
		return err
	}
	err = s.Validate(value)
	if invalid, ok := errors.AsType[*jsonschema.ValidationError](err); ok {
		return explain(invalid, value)
	}
	return err
}

func compile(name string) (*jsonschema.Schema, error) {
	if s, ok := compiled.Load(name); ok {
		return s.(*jsonschema.Schema), nil
	}
	if _, ok := Source(name); !ok {
		return nil, fmt.Errorf("unknown schema %q: use %s", name, strings.Join(Names(), ", "))
	}
	c := jsonschema.NewCompiler()
	c.Draft = jsonschema.Draft2020
	c.LoadURL = func(url string) (io.ReadCloser, error) { return files.Open(path.Base(url)) }
	s, err := c.Compile(baseURL + name + suffix)
	if err != nil {
		return nil, fmt.Errorf("schema %s: %w", name, err)
	}
	compiled.Store(name, s)
	return s, nil
}

// decode reads one JSON value and keeps its numbers exact.
func decode(document []byte) (any, error) {
	// Unlike a Decoder, Unmarshal places every error, also text after the value.
	if bad, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(document, new(json.RawMessage))); ok {
		line := 1 + bytes.Count(document[:max(bad.Offset-1, 0)], []byte("\n"))
		return nil, fmt.Errorf("line %d: not valid JSON: %w", line, bad)
	}
	dec := json.NewDecoder(bytes.NewReader(document))
	dec.UseNumber()
	var value any
	err := dec.Decode(&value)
	return value, err
}
