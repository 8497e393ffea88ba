package shop

import (
	"log"
	"strings"
	"testing"
)

// Logging through t.Log keeps each line with its test, even when tests run in parallel.
type testWriter struct{ t *testing.T }

func (w testWriter) Write(line []byte) (int, error) {
	w.t.Log(strings.TrimSuffix(string(line), "\n"))
	return len(line), nil
}

func newShop(t *testing.T) Shop {
	return Shop{log.New(testWriter{t}, "", log.LstdFlags)}
}

func TestPays(t *testing.T) {
	t.Parallel()
	if !newShop(t).Pay("good") {
		t.Error("the card was declined")
	}
}

func TestRefunds(t *testing.T) {
	t.Parallel()
	if !newShop(t).Refund(4711) {
		t.Error("the refund was refused")
	}
}

func TestDeclines(t *testing.T) {
	t.Parallel()
	t.Log("logcheck: expect error:declined")
	if newShop(t).Pay("stolen") {
		t.Error("the card was accepted")
	}
}

func TestExports(t *testing.T) {
	if newShop(t).Export() != "id,total" {
		t.Error("the heading is wrong")
	}
}
