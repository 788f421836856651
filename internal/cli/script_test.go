package cli_test

import (
	"flag"
	"os"
	"path/filepath"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/gsdtool/gsdtool/internal/cli"
	"github.com/gsdtool/gsdtool/schema"
)

var update = flag.Bool("update", false, "rewrite the expected output in scripts and generated files")

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"gsdtool": func() { os.Exit(cli.Main(os.Args[1:], os.Stdin, os.Stdout, os.Stderr)) },
	})
}

// TestScripts runs testdata/script. Beside the usual commands, a script has
//
//	exits CODE ARGS...  run gsdtool and expect that exit code
//	conforms SCHEMA     check the last standard output against a schema
//
// and the condition [reference], under which $CORPUS holds the real GSD files. $EXAMPLES
// is the folder of examples.
func TestScripts(t *testing.T) {
	reference := os.Getenv("GSDTOOL_REFERENCE")
	examples, err := filepath.Abs("../../examples")
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:           "../../testdata/script",
		UpdateScripts: *update,
		Setup: func(env *testscript.Env) error {
			env.Setenv("CORPUS", reference+"/corpus")
			env.Setenv("EXAMPLES", examples)
			return nil
		},
		Condition: func(name string) (bool, error) { return name == "reference" && reference != "", nil },
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exits":    exits,
			"conforms": conforms,
		},
	})
}

func exits(ts *testscript.TestScript, _ bool, args []string) {
	got := "exit status 0"
	if err := ts.Exec("gsdtool", args[1:]...); err != nil {
		got = err.Error()
	}
	if got != "exit status "+args[0] {
		ts.Fatalf("%s, want %s", got, args[0])
	}
}

func conforms(ts *testscript.TestScript, _ bool, args []string) {
	ts.Check(schema.Validate(args[0], []byte(ts.ReadFile("stdout"))))
}
