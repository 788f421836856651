package parser

import (
	"io"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"
)

// The tokens of the grammar.
const (
	numberToken lexer.TokenType = iota + 1
	dashToken
	commaToken
	strayToken
)

// valuesLexer splits a default and its allowed values into tokens. It is
// written by hand because it must look at the blanks around a minus.
type valuesLexer struct{}

func (valuesLexer) Symbols() map[string]lexer.TokenType {
	return map[string]lexer.TokenType{"EOF": lexer.EOF, "Number": numberToken, "Dash": dashToken, "Comma": commaToken}
}

func (l valuesLexer) Lex(name string, r io.Reader) (lexer.Lexer, error) {
	text, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	return l.LexString(name, string(text))
}

func (valuesLexer) LexString(_, text string) (lexer.Lexer, error) { return &tokens{text: text}, nil }

type tokens struct {
	text  string
	at    int
	count int // tokens read so far
	last  lexer.TokenType
}

func (t *tokens) Next() (lexer.Token, error) {
	start := skipBlanks(t.text, t.at)
	kind, end := strayToken, start+1
	switch {
	case start == len(t.text):
		kind, end = lexer.EOF, start
	case t.text[start] == ',':
		kind = commaToken
	case t.text[start] == '-' && !t.isSign(start):
		kind = dashToken
	default:
		if end = wordEnd(t.text, end); isNumber(strings.TrimPrefix(t.text[start:end], "-")) {
			kind = numberToken
		}
	}
	t.at, t.last = end, kind
	t.count++
	return lexer.Token{Type: kind, Value: t.text[start:end], Pos: lexer.Position{Offset: start}}, nil
}

// isSign tells a sign from the mark of a range. After a number a minus marks a
// range, except after the default: "0 -5", "0-5-5" and "0-5,5" go on with -5.
func (t *tokens) isSign(at int) bool {
	if t.last != numberToken {
		return true
	}
	rest := t.text[at+1:]
	return t.count == 1 && rest != "" && isDigit(rest[0]) && (at > t.at || strings.ContainsAny(rest, "-,"))
}
