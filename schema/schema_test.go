package schema_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/gsdtool/gsdtool/schema"
)

func ExampleValidate() {
	err := schema.Validate("description", []byte(`{"version": 1, "name": "mine", "steps": "8192", "revs": 0}`))
	fmt.Println(err)
	// Output:
	// the key "dialect" is missing
	// /revs: 0 is too small: the least is 1
	// /steps: must be a whole number, not "8192"
}

func TestEverySchemaCompiles(t *testing.T) {
	if !slices.Contains(schema.Names(), "description") {
		t.Fatalf("Names() = %v", schema.Names())
	}
	for _, name := range schema.Names() {
		err := schema.Validate(name, []byte("null"))
		if _, ok := errors.AsType[*schema.Error](err); !ok {
			t.Errorf("%s: null gives %v, want a violation", name, err)
		}
	}
}

const minimal = `{"version": 1, "name": "a", "dialect": "generic", "steps": 8, "revs": 1`

func TestMessages(t *testing.T) {
	for rest, want := range map[string]string{
		`, "ident": "5952"}`:                             `/ident: "5952" has the wrong form: write it like 0x5952`,
		`, "encoder_type": 9}`:                           `/encoder_type: 9 is too large: the most is 8`,
		`, "step_nm": 4294967296}`:                       `/step_nm: 4294967296 is too large: the most is 4294967295`,
		`, "options": {}}`:                               `/options: must be a list, not keys with values`,
		`, "options": ["a", "a"]}`:                       `/options: has the same item twice`,
		`, "options": ["a", null]}`:                      `/options/1: must be a text, not empty`,
		`, "address": {"switch": "dip"}}`:                `/address/switch: "dip" is not allowed: use binary, decimal or none`,
		`, "address": {"a/\u001b": 1}}`:                  `/address/a~1\x1b: unknown key "a/\x1b": use delivery, max, min, set_slave_add or switch`,
		`, "title": "` + strings.Repeat("x", 201) + `"}`: `/title: is too long: the greatest length is 200`,
		",\n\n}": `line 3: not valid JSON: invalid character '}' looking for beginning of object key string`,
		"} x":    `line 1: not valid JSON: invalid character 'x' after top-level value`,
	} {
		if err := schema.Validate("description", []byte(minimal+rest)); err == nil || err.Error() != want {
			t.Errorf("%s:\n got %v\nwant %s", rest, err, want)
		}
	}
	if err := schema.Validate("description", []byte(minimal+"}")); err != nil {
		t.Error(err)
	}
}

func TestUnknownSchema(t *testing.T) {
	if _, ok := schema.Source("../schema"); ok {
		t.Error("Source found a schema outside its own")
	}
	if err := schema.Validate("nope", []byte("{}")); err == nil || !strings.Contains(err.Error(), "description") {
		t.Errorf("error = %v, want one that lists the schemas", err)
	}
}

func TestHugeNumbersAreRefused(t *testing.T) {
	for _, number := range []string{"1e55555555554", "1E-999999", strings.Repeat("9", 100_000)} {
		err := schema.Validate("description", []byte("{\n\"steps\": "+number+"}"))
		if err == nil || !strings.HasPrefix(err.Error(), "line 2: the number") {
			t.Errorf("%.20s: got %v", number, err)
		}
	}
}
