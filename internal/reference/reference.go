// Package reference gives tests the real GSD files and recorded telegrams,
// which belong to others and are therefore not part of the project.
package reference

import (
	"bytes"
	"encoding/json"
	"os"
	"path/filepath"
	"testing"

	"github.com/gsdtool/gsdtool/internal/text/typed"
)

// File is a real GSD file.
type File struct {
	Name string
	Data []byte
}

// Path returns a path below the folder that GSDTOOL_REFERENCE names. It skips
// the test if the variable is unset.
func Path(tb testing.TB, elem ...string) string {
	tb.Helper()
	dir := os.Getenv("GSDTOOL_REFERENCE")
	if dir == "" {
		tb.Skip("GSDTOOL_REFERENCE is not set, so the real GSD files are not at hand")
	}
	return filepath.Join(append([]string{dir}, elem...)...)
}

// Read returns the content of one real GSD file.
func Read(tb testing.TB, name string) []byte {
	tb.Helper()
	data, err := os.ReadFile(Path(tb, "corpus", name))
	if err != nil {
		tb.Fatal(err)
	}
	return data
}

// Corpus returns all real GSD files, sorted by name.
func Corpus(tb testing.TB) []File {
	tb.Helper()
	entries, err := os.ReadDir(Path(tb, "corpus"))
	if err != nil || len(entries) == 0 {
		tb.Fatalf("no files in the corpus: %v", err)
	}
	files := make([]File, len(entries))
	for i, e := range entries {
		files[i] = File{e.Name(), Read(tb, e.Name())}
	}
	return files
}

// Recording is a configuration whose bytes another tool computed.
type Recording struct {
	Tool        string      `json:"tool"`
	File        string      `json:"file"`
	Modules     []int       `json:"modules"`
	Defaults    bool        `json:"defaults"`     // no setting was changed
	CompareFrom int         `json:"compare_from"` // the tool set the DP-V1 bytes before this itself
	UserPrmData typed.Bytes `json:"user_prm_data"`
	ChkCfg      typed.Bytes `json:"chk_cfg"`
}

// Recordings returns all recorded configurations.
func Recordings(tb testing.TB) []Recording {
	tb.Helper()
	data, err := os.ReadFile(Path(tb, "recorded.jsonl"))
	if err != nil {
		tb.Fatal(err)
	}
	var all []Recording
	for line := range bytes.Lines(data) {
		var r Recording
		if err := json.Unmarshal(line, &r); err != nil {
			tb.Fatal(err)
		}
		all = append(all, r)
	}
	return all
}
