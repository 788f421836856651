package schema

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/santhosh-tekuri/jsonschema/v5"

	"github.com/gsdtool/gsdtool/internal/text/suggest"
	"github.com/gsdtool/gsdtool/internal/text/words"
)

// Violation is one way in which a document breaks its schema.
type Violation struct {
	Pointer string   // JSON pointer to the value; empty for the whole document
	Keyword string   // the schema's keyword, such as "type" or "additionalProperties"
	Message string   // what is wrong, in a user's words
	Allowed []string // the keys or values that could stand there, if they can be listed
}

// String returns "pointer: message".
func (v Violation) String() string {
	if v.Pointer == "" {
		return v.Message
	}
	// A key is the user's text, and may hold control characters.
	quoted := strconv.Quote(v.Pointer)
	return quoted[1:len(quoted)-1] + ": " + v.Message
}

// Error lists all violations of a document, sorted by pointer.
type Error struct {
	Violations []Violation
}

// Error returns the violations, one on each line.
func (e *Error) Error() string {
	lines := make([]string, len(e.Violations))
	for i, v := range e.Violations {
		lines[i] = v.String()
	}
	return strings.Join(lines, "\n")
}

func explain(err *jsonschema.ValidationError, document any) *Error {
	all := violations(err, document)
	slices.SortFunc(all, func(a, b Violation) int {
		return cmp.Or(cmp.Compare(a.Pointer, b.Pointer), cmp.Compare(a.Message, b.Message))
	})
	return &Error{slices.CompactFunc(all, func(a, b Violation) bool { return a.String() == b.String() })}
}

// violations turns the validator's tree of causes into a list.
func violations(err *jsonschema.ValidationError, document any) []Violation {
	if len(err.Causes) == 0 {
		return reword(err, document)
	}
	keyword := path.Base(err.KeywordLocation)
	choice := keyword == "oneOf" || keyword == "anyOf"
	here := unescape(err.InstanceLocation)
	var all []Violation
	var types []string
	for _, cause := range err.Causes {
		found := violations(cause, document)
		// An alternative for another type of value is not the one the user meant.
		if choice && len(found) == 1 && found[0].Keyword == "type" && found[0].Pointer == here {
			types = append(types, found[0].Allowed...)
			continue
		}
		all = append(all, found...)
	}
	if len(all) == 0 {
		return []Violation{wrongType(here, types, lookup(document, here))}
	}
	return all
}

// reword says in a user's words what one keyword objects to.
func reword(err *jsonschema.ValidationError, document any) []Violation {
	v := Violation{Pointer: unescape(err.InstanceLocation), Keyword: path.Base(err.KeywordLocation)}
	value := lookup(document, v.Pointer)
	rules := rulesAt(err.AbsoluteKeywordLocation)
	rule := rules[v.Keyword]
	switch v.Keyword {
	case "type":
		v = wrongType(v.Pointer, texts(rule), value)
	case "required":
		return missingKeys(v, texts(rule), value)
	case "additionalProperties":
		return unknownKeys(v, rules, value)
	case "enum", "const":
		v.Allowed = texts(rule)
		v.Message = fmt.Sprintf("%s is not allowed: use %s", show(value), words.Or(v.Allowed))
	case "minimum":
		v.Message = fmt.Sprintf("%s is too small: the least is %v", show(value), rule)
	case "maximum":
		v.Message = fmt.Sprintf("%s is too large: the most is %v", show(value), rule)
	case "minLength", "minItems", "minProperties":
		v.Message = fmt.Sprintf("is too short: the least length is %v", rule)
	case "maxLength", "maxItems", "maxProperties":
		v.Message = fmt.Sprintf("is too long: the greatest length is %v", rule)
	case "uniqueItems":
		v.Message = "has the same item twice"
	case "pattern":
		v.Message = fmt.Sprintf("%s does not have the form %v", show(value), rule)
		if examples := texts(rules["examples"]); len(examples) > 0 {
			v.Message = fmt.Sprintf("%s has the wrong form: write it like %s", show(value), words.Or(examples))
		}
	default:
		v.Message = err.Message
	}
	return []Violation{v}
}

func wrongType(pointer string, types []string, value any) Violation {
	names := make([]string, len(types))
	for i, t := range types {
		names[i] = typeWord(t)
	}
	message := fmt.Sprintf("must be %s, not %s", words.Or(names), show(value))
	return Violation{Pointer: pointer, Keyword: "type", Message: message, Allowed: types}
}

func typeWord(jsonType string) string {
	switch jsonType {
	case "integer":
		return "a whole number"
	case "number":
		return "a number"
	case "string":
		return "a text"
	case "boolean":
		return "true or false"
	case "array":
		return "a list"
	case "object":
		return "keys with values"
	}
	return "empty"
}

func missingKeys(v Violation, required []string, value any) []Violation {
	object, _ := value.(map[string]any)
	var all []Violation
	for _, key := range required {
		if _, ok := object[key]; !ok {
			v.Message = fmt.Sprintf("the key %q is missing", key)
			all = append(all, v)
		}
	}
	return all
}

// unknownKeys reports each key of value that the rules do not name, at its own
// pointer.
func unknownKeys(v Violation, rules map[string]any, value any) []Violation {
	object, _ := value.(map[string]any)
	known, _ := rules["properties"].(map[string]any)
	patterns, _ := rules["patternProperties"].(map[string]any)
	v.Allowed = slices.Sorted(maps.Keys(known))
	parent := v.Pointer
	var all []Violation
	for key := range object {
		if _, ok := known[key]; ok || matchesAny(patterns, key) {
			continue
		}
		v.Pointer = parent + "/" + strings.NewReplacer("~", "~0", "/", "~1").Replace(key)
		v.Message = fmt.Sprintf("unknown key %q: use %s", key, words.Or(v.Allowed))
		if near := suggest.Near(key, v.Allowed); len(near) > 0 {
			v.Message = fmt.Sprintf("unknown key %q. %s", key, words.DidYouMean(near))
		}
		all = append(all, v)
	}
	return all
}

func matchesAny(patterns map[string]any, key string) bool {
	for pattern := range patterns {
		if ok, _ := regexp.MatchString(pattern, key); ok { // The schema compiled, so its patterns do.
			return true
		}
	}
	return false
}

// rulesAt returns the schema object that holds the keyword at location.
func rulesAt(location string) map[string]any {
	file, pointer, _ := strings.Cut(location, "#")
	root, _ := decode(sourceAt(file)) // The validator has just read it.
	rules, _ := lookup(root, path.Dir(unescape(pointer))).(map[string]any)
	return rules
}

// lookup returns the value at a JSON pointer, or nil.
func lookup(value any, pointer string) any {
	for token := range strings.FieldsFuncSeq(pointer, func(r rune) bool { return r == '/' }) {
		switch v := value.(type) {
		case map[string]any:
			value = v[strings.NewReplacer("~1", "/", "~0", "~").Replace(token)]
		case []any:
			i, err := strconv.Atoi(token)
			if err != nil || i < 0 || i >= len(v) {
				return nil
			}
			value = v[i]
		default:
			return nil
		}
	}
	return value
}

// unescape removes the URL escapes that the validator puts into pointers.
func unescape(pointer string) string {
	if plain, err := url.PathUnescape(pointer); err == nil {
		return plain
	}
	return pointer
}

// texts returns a rule's value, or each item of it, as text.
func texts(rule any) []string {
	items, ok := rule.([]any)
	if !ok && rule != nil {
		items = []any{rule}
	}
	all := make([]string, len(items))
	for i, item := range items {
		all[i] = fmt.Sprint(item)
	}
	return all
}

// show returns a user's value as a message quotes it.
func show(value any) string {
	switch v := value.(type) {
	case string:
		return fmt.Sprintf("%.60q", v)
	case json.Number, bool:
		return fmt.Sprint(v)
	case []any:
		return typeWord("array")
	case map[string]any:
		return typeWord("object")
	}
	return typeWord("null")
}
