package gen_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/gsdtool/gsdtool/gen"
	"github.com/gsdtool/gsdtool/gsd"
	"github.com/gsdtool/gsdtool/model"
)

// request and reply are those of testdata/driver.
type request struct {
	Package      string
	Modules      []string              `json:",omitempty"`
	Values       map[int]map[int]int64 `json:",omitempty"`
	Watchdog     time.Duration
	MinTsdr      uint8
	Groups       uint8
	Sync, Freeze bool
	Type         string
	Data         []byte
	Fields       []int64
	Plant        bool
}

type reply struct {
	Err                    string
	SetPrm, ChkCfg, ExtPrm []byte
	Slots                  []dataPlace
	Stations               []stationReply
	FieldCounts            []int
	Data                   []byte
	Fields                 []int64
	Text                   string
}

type dataPlace struct{ InputOffset, InputLen, OutputOffset, OutputLen int }

type stationReply struct {
	dataPlace
	Name                   string
	Address                byte
	SetPrm, ExtPrm, ChkCfg []byte
}

// workspace is a Go module of generated packages. Requests to them are collected,
// so that one run of the compiler and one of the driver serve them all.
type workspace struct {
	*testing.T
	dir                               string
	imports, functions, types, plants strings.Builder
	requests                          bytes.Buffer
	checks                            []func(reply)
}

func newWorkspace(t *testing.T) *workspace {
	t.Helper()
	if testing.Short() {
		t.Skip("compiles generated code")
	}
	w := &workspace{T: t, dir: t.TempDir()}
	w.write("go.mod", []byte("module generated\n\ngo 1.22\n"))
	return w
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func (w *workspace) write(name string, data []byte) {
	path := filepath.Join(w.dir, name)
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		w.Fatal(err)
	}
	if err := os.WriteFile(path, data, 0o644); err != nil {
		w.Fatal(err)
	}
}

func (w *workspace) run(stdin []byte, name string, args ...string) []byte {
	w.Helper()
	cmd := exec.CommandContext(w.Context(), name, args...)
	var stderr bytes.Buffer
	cmd.Dir, cmd.Stdin, cmd.Stderr, cmd.Env = w.dir, bytes.NewReader(stdin), &stderr, append(os.Environ(), "GOWORK=off")
	out, err := cmd.Output()
	if err != nil {
		w.Fatalf("%s %s: %v\n%.3000s%.3000s", name, strings.Join(args, " "), err, out, stderr.Bytes())
	}
	return out
}

// bindings is a generated package, and the names of its modules by number.
type bindings struct {
	*model.Device
	pkg     string
	modules map[int]string
}

var (
	moduleDoc = regexp.MustCompile(`(?m)^// (\S+)\s+(?:// )?is\s+(?:// )?module\s+(?:// )?(\d+),`)
	codedType = regexp.MustCompile(`(?m)^type (\w*Inputs|\w*Outputs|Diagnosis|DiagType\d+|Params|Module2AI) struct`)
)

func (w *workspace) addSource(pkg string, source []byte) {
	w.write(filepath.Join("packages", pkg, pkg+".go"), source)
	fmt.Fprintf(&w.imports, "import %q\n", "generated/packages/"+pkg)
	for _, match := range codedType.FindAllSubmatch(source, -1) {
		fmt.Fprintf(&w.types, "%q: (*%[1]s)(nil),\n", pkg+"."+string(match[1]))
	}
}

func (w *workspace) addDevice(pkg string, device *model.Device) bindings {
	w.Helper()
	code, err := gen.Device(device, gen.Options{Package: pkg})
	if err != nil {
		w.Fatalf("%s: %v", device.File, err)
	}
	w.addSource(pkg, code.Source)
	b := bindings{device, pkg, map[int]string{}}
	fmt.Fprintf(&w.functions, "\"%s.NewConfig\": %[1]s.NewConfig, \"%[1]s.Slots\": (*%[1]s.Config).Slots,\n", pkg)
	for _, match := range moduleDoc.FindAllSubmatch(code.Source, -1) {
		b.modules[must(strconv.Atoi(string(match[2])))] = string(match[1])
		fmt.Fprintf(&w.functions, "%q: %[1]s,\n", pkg+".New"+string(match[1]))
	}
	return b
}

func (w *workspace) addPlant(pkg string, stations []gen.Station) {
	w.addSource(pkg, must(gen.Stations(pkg, stations)).Source)
	fmt.Fprintf(&w.plants, "%q: func() (any, error) { return %[1]s.NewSettings().Stations() },\n", pkg)
}

func (w *workspace) ask(q request, check func(reply)) {
	w.requests.Write(must(json.Marshal(q)))
	w.checks = append(w.checks, check)
}

// finish vets and compiles everything, and has each request answered and checked.
func (w *workspace) finish() {
	w.Helper()
	w.write("main.go", must(os.ReadFile("testdata/driver/main.go")))
	w.write("tables.go", fmt.Appendf(nil, "package main\n%s\nfunc init() { functions, types, plants = f, t, p }\n"+
		"var f = map[string]any{\n%s}\nvar t = map[string]any{\n%s}\nvar p = map[string]func() (any, error){\n%s}\n",
		&w.imports, &w.functions, &w.types, &w.plants))
	w.run(nil, "go", "vet", "-trimpath", "./packages/...")
	// Optimising and debugging information would take most of the time.
	w.run(nil, "go", "build", "-trimpath", "-buildvcs=false", "-gcflags=generated/...=-N -l -dwarf=false", "-ldflags=-s -w", "-o", "driver.exe", ".")
	replies := json.NewDecoder(bytes.NewReader(w.run(w.requests.Bytes(), filepath.Join(w.dir, "driver.exe"))))
	for _, check := range w.checks {
		var r reply
		if err := replies.Decode(&r); err != nil {
			w.Fatal(err)
		}
		check(r)
	}
}

func rackSource() string { return string(must(os.ReadFile("testdata/rack.gsd"))) }

func read(source string) *model.Device { return must(gsd.Read("test.gsd", strings.NewReader(source))) }
