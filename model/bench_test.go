package model_test

import (
	"testing"

	"github.com/gsdtool/gsdtool/internal/reference"
	"github.com/gsdtool/gsdtool/model"
)

func BenchmarkReadCorpus(b *testing.B) {
	files := reference.Corpus(b)
	var size int64
	for _, f := range files {
		size += int64(len(f.Data))
	}
	b.SetBytes(size)
	b.ReportAllocs()
	for b.Loop() {
		for _, f := range files {
			if _, err := model.Read(f.Name, f.Data); err != nil {
				b.Fatal(err)
			}
		}
	}
}
