package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

// BenchmarkStartUp compares a whole run of "gsdtool prm" with one of an empty Go
// program. The two alternate, so that a busy machine slows both alike.
func BenchmarkStartUp(b *testing.B) {
	dir := b.TempDir()
	source := filepath.Join(dir, "empty.go")
	if err := os.WriteFile(source, []byte("package main\nfunc main() {}\n"), 0o600); err != nil {
		b.Fatal(err)
	}
	run := func(args ...string) time.Duration {
		start := time.Now()
		if err := exec.Command(args[0], args[1:]...).Run(); err != nil {
			b.Fatal(args, err)
		}
		return time.Since(start)
	}
	empty, gsdtool := filepath.Join(dir, "empty.exe"), filepath.Join(dir, "gsdtool.exe")
	run("go", "build", "-o", empty, source)
	run("go", "build", "-o", gsdtool, ".")

	var inEmpty, inGsdtool time.Duration
	for b.Loop() {
		inEmpty += run(empty)
		inGsdtool += run(gsdtool, "prm", "--cpr", "3600", "--cmr", "36000")
	}
	b.ReportMetric(float64(inGsdtool)/float64(b.N), "ns/op")
	b.ReportMetric(float64(inGsdtool)/float64(inEmpty), "x-empty")
}
