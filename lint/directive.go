package lint

import (
	"cmp"
	"errors"
	"sort"
	"strings"

	"github.com/gsdtool/gsdtool/finding"
	"github.com/gsdtool/gsdtool/parser"
)

// directives are the levels that a file's comments set.
type directives struct {
	syntax *parser.File
	levels map[directiveKey]Level
}

type directiveKey struct {
	statement int // its index, or wholeFile
	code      string
}

const wholeFile = -2

// level returns what the comments say about a finding, if anything.
func (d directives) level(f finding.Finding) Level {
	if len(d.levels) == 0 {
		return ""
	}
	return cmp.Or(d.levels[directiveKey{statementAt(d.syntax, f.Line), f.Code}], d.levels[directiveKey{wholeFile, f.Code}])
}

// statementAt returns the last statement that starts on or before a line, or -1.
func statementAt(file *parser.File, line int) int {
	all := file.Statements
	return sort.Search(len(all), func(i int) bool { return file.Pos(&all[i]).Line > line }) - 1
}

// readDirectives reads comments such as "; gsdtool: off field-overlap -- why"
// and "; gsdtool-file: note unused-parameter".
func (p *pass) readDirectives() directives {
	d := directives{syntax: p.syntax}
	if p.syntax == nil || !strings.Contains(p.syntax.Text, "gsdtool") {
		return d
	}
	d.levels = map[directiveKey]Level{}
	lines := strings.Split(p.syntax.Text, "\n")
	for _, c := range append(commentsBefore(lines, p.syntax.HeaderLine), p.syntax.Comments...) {
		mark, rest, isDirective := strings.Cut(strings.TrimSpace(c.Text), ":")
		statement := wholeFile
		switch {
		case isDirective && mark == "gsdtool":
			if statement = statementAt(p.syntax, c.Line); strings.HasPrefix(strings.TrimSpace(lines[c.Line-1]), ";") && c.Line > p.syntax.HeaderLine {
				statement++
			}
		case !isDirective || mark != "gsdtool-file":
			continue
		}
		if err := d.add(statement, rest); err != nil {
			p.findings = append(p.findings, finding.Warningf("bad-directive", "%v", err).
				At(finding.Pos{File: p.syntax.Name, Line: c.Line, Column: 1}))
		}
	}
	return d
}

// commentsBefore returns the comments up to the header, which the parser skips.
func commentsBefore(lines []string, header int) []parser.Comment {
	var comments []parser.Comment
	for i, line := range lines[:header] {
		if _, text, ok := strings.Cut(line, ";"); ok {
			comments = append(comments, parser.Comment{Line: i + 1, Text: text})
		}
	}
	return comments
}

func (d directives) add(statement int, text string) error {
	text, _, _ = strings.Cut(text, "--")
	fields := strings.Fields(strings.ReplaceAll(text, ",", " "))
	if len(fields) < 2 {
		return errors.New("this comment needs a level and a rule, as in: off unused-parameter")
	}
	level, err := ParseLevel(fields[0])
	if err != nil {
		return err
	}
	for _, code := range fields[1:] {
		if _, err := FindRule(code); err != nil {
			return err
		}
		d.levels[directiveKey{statement, code}] = level
	}
	return nil
}
