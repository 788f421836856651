// Package yamlfile reads the YAML and JSON files that users write, and reports
// their mistakes at line and column.
//
// Every value keeps the text that was written. YAML's guesses, by which No is
// false and 010 is 8, are never applied.
package yamlfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/gsdtool/gsdtool/finding"
	"github.com/gsdtool/gsdtool/internal/text/charset"
	"github.com/gsdtool/gsdtool/internal/text/words"
	"github.com/gsdtool/gsdtool/schema"
)

// MaxSize is the size in bytes above which a file is refused.
const MaxSize = 1 << 20

// Format is a kind of file.
type Format struct {
	Schema  string // its name in package schema
	Name    string // for messages, such as "plant file"
	Version int    // the one value that its key "version" may have
}

// Open is [Format.Read] for the file at a path.
func (f Format) Open(path string) (*Node, finding.List) {
	file, err := os.Open(path)
	var data []byte
	if err == nil {
		defer file.Close() //nolint:errcheck // It was only read.
		data, err = io.ReadAll(io.LimitReader(file, MaxSize+1))
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, finding.List{finding.Errorf("unreadable", "cannot read this %s: %v", f.Name, cause.Err).At(finding.Pos{File: path})}
	}
	return f.Read(path, data)
}

// Read returns a file's top-level value and all its mistakes. A value that
// breaks the schema is marked Invalid, so that the rest can still be checked.
// The value is nil if the file cannot be read at all, or has another version.
func (f Format) Read(name string, data []byte) (*Node, finding.List) {
	start := finding.Pos{File: name, Line: 1, Column: 1}
	if len(data) > MaxSize {
		return nil, finding.List{finding.Errorf("file-too-large", "a %s may have 1 MiB, and this one is larger", f.Name).At(finding.Pos{File: name})}
	}
	document, err := parse(name, charset.Decode(data))
	if err != nil {
		return nil, finding.From(err)
	}
	if document == nil {
		return nil, finding.List{finding.Errorf("syntax", "this %s is empty", f.Name).At(start).Hintf("It starts with version: %d.", f.Version)}
	}
	c := converter{file: name}
	root := c.convert(document, 0)
	if c.refused {
		return nil, c.findings[len(c.findings)-1:]
	}
	// Another version has other keys, so nothing else is worth saying about it.
	if v := root.Get("version"); v != nil && v.Kind == Scalar && v.Text != strconv.Itoa(f.Version) {
		return nil, finding.List{finding.Errorf("unknown-version", "this %s has version %s, but this gsdtool reads only version %d", f.Name, words.Quote(v.Text), f.Version).
			At(v.Pos).Hintf("A newer gsdtool may read it.")}
	}
	findings := slices.Concat(c.findings, f.validate(root))
	if charset.Guessed(data) {
		findings = append(findings, finding.Warningf("encoding", "this %s is not UTF-8, so it is read as Windows-1252", f.Name).
			At(start).Hintf("If names look wrong, save it as UTF-8."))
	}
	SortByPlace(findings)
	return root, findings
}

// SortByPlace orders findings by line and column, keeping each file's together.
func SortByPlace(findings finding.List) {
	slices.SortStableFunc(findings, func(a, b finding.Finding) int {
		if a.File != b.File {
			return strings.Compare(a.File, b.File)
		}
		return slices.Compare([]int{a.Line, a.Column}, []int{b.Line, b.Column})
	})
}

// parse returns the one document of a text, or nil if it has none.
func parse(name, text string) (*yaml.Node, error) {
	if strings.HasPrefix(strings.TrimSpace(text), "{") {
		text = strings.NewReplacer("\t", " ", `\\`, `\\`, `\/`, "/").Replace(text) // where JSON is not YAML
	}
	decoder := yaml.NewDecoder(strings.NewReader(text))
	var first *yaml.Node
	for {
		var document yaml.Node
		switch err := decoder.Decode(&document); {
		case errors.Is(err, io.EOF):
			return first, nil
		case err != nil:
			return nil, syntaxError(name, text, err).Err()
		case len(document.Content) == 0 || isEmpty(document.Content[0]):
		case first != nil:
			return nil, finding.Errorf("syntax", "a second document starts here, but the file may hold only one").
				At(finding.Pos{File: name, Line: document.Line, Column: 1}).Err()
		default:
			first = document.Content[0]
		}
	}
}

func syntaxError(name, text string, err error) finding.Finding {
	cause, line := strings.TrimPrefix(err.Error(), "yaml: "), 1
	if place, rest, ok := strings.Cut(cause, ": "); ok {
		if n, err := strconv.Atoi(strings.TrimPrefix(place, "line ")); err == nil {
			cause, line = rest, n
		}
	}
	f := finding.Errorf("syntax", "this is not valid YAML or JSON: %s", cause).At(finding.Pos{File: name, Line: line, Column: 1}).
		Hintf("Check the indentation, brackets and quotes from this line on. A text with : or # in it, or * or & in front, needs quotes.")
	for i, content := range strings.Split(text, "\n") {
		indent := content[:len(content)-len(strings.TrimLeft(content, " \t\u00a0"))]
		if tab := strings.IndexAny(indent, "\t\u00a0"); tab >= 0 && i+1 >= line && i+1 <= line+1 {
			f.Line, f.Column, f.Hint = i+1, tab+1, "YAML is indented with plain blanks, not with tabs."
			return f
		}
	}
	switch {
	case strings.Contains(cause, "escape"), strings.Contains(cause, "hexdecimal"):
		f.Hint = `Between double quotes, \ starts an escape. Write a path with /.`
	case strings.Contains(text, "\u00a0"):
		f.Hint = "The file has no-break spaces, as pasted text often does. Replace them with plain blanks."
	case strings.HasPrefix(text, "```"):
		f.Hint = "Remove the ``` lines around it."
	}
	return f
}

func (f Format) validate(root *Node) finding.List {
	err := schema.Validate(f.Schema, root.JSON())
	invalid, ok := errors.AsType[*schema.Error](err)
	if !ok {
		return finding.From(err)
	}
	var findings finding.List
	for _, v := range invalid.Violations {
		node, subject := root.at(v.Pointer)
		switch v.Keyword {
		case "additionalProperties":
			message, hint, _ := strings.Cut(v.Message, ": use ")
			if hint != "" {
				hint = "The keys here are " + words.And(v.Allowed) + "."
			} else if at := strings.LastIndex(message, ". Did you mean"); at >= 0 {
				message, hint = message[:at], message[at+2:]
			}
			findings = append(findings, finding.Errorf("unknown-key", "%s", message).At(node.KeyPos).Hintf("%s", hint))
		case "required":
			if !misspelt(v, invalid.Violations) {
				findings = append(findings, finding.Errorf("missing-key", "%s", v.Message).At(node.Pos))
			}
			continue // The keys that are there are still good.
		case "type":
			findings = append(findings, finding.Errorf("wrong-type", "%s %s", subject, v.Message).At(node.Pos))
		default:
			findings = append(findings, finding.Errorf("bad-value", "for %s, %s", subject, v.Message).At(node.Pos))
		}
		node.Invalid = true
	}
	return findings
}

// misspelt reports whether a missing key is suggested for an unknown one beside
// it, which makes them one mistake.
func misspelt(missing schema.Violation, all []schema.Violation) bool {
	_, key, _ := strings.Cut(missing.Message, `"`)
	key, _, _ = strings.Cut(key, `"`)
	first, _ := slices.BinarySearchFunc(all, missing.Pointer+"/", func(v schema.Violation, p string) int { return strings.Compare(v.Pointer, p) })
	for _, v := range all[first:] {
		own, beside := strings.CutPrefix(v.Pointer, missing.Pointer+"/")
		if !beside {
			break
		}
		if !strings.Contains(own, "/") && strings.Contains(v.Message, `Did you mean "`+key+`"`) {
			return true
		}
	}
	return false
}
