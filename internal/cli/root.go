// Package cli is the command line. Each command has a file of its own, in which
// it reads its flags, calls another package, and prints the result.
package cli

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gsdtool/gsdtool/internal/text/words"
)

// The exit codes.
const (
	exitOK     = 0 // success, warnings included
	exitFailed = 1 // refused input, a failed check, or a warning under --strict
	exitUsage  = 2
)

// errFailed ends a command with exitFailed after it has said why.
var errFailed = errors.New("failed")

// usageError is a mistake in how a command was called, not in what it was given.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// app is what all commands share.
type app struct {
	stdin  io.Reader
	stdout *output
	stderr *output

	format  string // the running command's --format
	strict  bool
	started bool // flags and arguments were accepted
}

// Main runs a command line and returns its exit code.
func Main(args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	a := &app{stdin: stdin, stdout: &output{to: stdout}, stderr: &output{to: stderr}}
	root := a.root()
	root.SetArgs(append([]string{}, args...)) // nil would mean os.Args
	root.SetIn(stdin)
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	cmd, err := root.ExecuteC()
	if err == nil {
		err = a.stdout.err
	}

	_, misused := errors.AsType[usageError](err)
	switch {
	case err == nil:
		return exitOK
	case misused || !a.started:
		fmt.Fprintf(a.stderr, "%s: %s\nSee '%s --help'.\n", cmd.CommandPath(), words.Safe(strings.TrimSpace(err.Error())), cmd.CommandPath())
		return exitUsage
	case !errors.Is(err, errFailed):
		a.refuse(findingsOf(err))
	}
	return exitFailed
}

// plainGroupError rewords the library's message about flags that exclude or
// need each other. Its last list in brackets holds the flags concerned.
func plainGroupError(err error) error {
	text := err.Error()
	list, _, _ := strings.Cut(text[strings.LastIndex(text, "[")+1:], "]")
	flags := strings.Fields("--" + strings.ReplaceAll(list, " ", " --"))
	if strings.HasPrefix(text, "at least one") {
		return fmt.Errorf("give one of %s", words.Or(flags))
	}
	return fmt.Errorf("%s do not go together", words.And(flags))
}

// Commands returns the tree of commands, for manual pages and tests.
func Commands() *cobra.Command { return new(app).root() }

func (a *app) root() *cobra.Command {
	root := &cobra.Command{
		Use:   "gsdtool",
		Short: "Build, explain, check and simulate PROFIBUS DP devices from their GSD files",
		Long: `gsdtool reads any vendor's PROFIBUS DP device file (GSD). From it, it builds and
explains Set_Prm and Chk_Cfg, says what an encoder will really do with them,
generates Go bindings, lints the file, and simulates the slave.

DEVICE is a GSD file's path, - for standard input, or a bundled name (see
"gsdtool devices"). Left out, it is the generic encoder.`,
		Example: `  gsdtool prm --cpr 3600 --cmr 36000
  gsdtool show vendor.gsd
  gsdtool prm vendor.gsd -m "8 DO" -m "2 AI" --set Filter=3`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			if err := cmd.ValidateFlagGroups(); err != nil {
				return plainGroupError(err)
			}
			if flag := cmd.Flags().Lookup("format"); flag != nil {
				a.format = flag.Value.String()
			}
			a.started = true
			return nil
		},
	}
	root.SetVersionTemplate("gsdtool {{.Version}}\n")
	group := func(title string, commands ...*cobra.Command) {
		root.AddGroup(&cobra.Group{ID: title, Title: title + ":"})
		for _, cmd := range commands {
			cmd.GroupID = title
			cmd.Flags().SortFlags = false
			root.AddCommand(cmd)
		}
	}
	group("Configure a device",
		a.devicesCommand(),
		a.showCommand(),
		a.prmCommand(),
		a.cfgCommand(),
		a.splitCommand(),
		a.decodeCommand(),
		a.busCommand(),
		a.schemaCommand(),
		a.genCommand(),
	)
	group("Simulate it, or talk to it",
		a.verifyCommand(),
		a.simCommand(),
		a.pollCommand(),
		a.scanCommand(),
		a.setAddressCommand(),
	)
	group("Check GSD files",
		a.lintCommand(),
		a.diffCommand(),
	)
	return root
}
