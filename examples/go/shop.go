package shop

import (
	"errors"
	"fmt"
	"log"
	"os"
)

type Shop struct{ Log *log.Logger }

func (s Shop) Pay(card string) bool {
	if card == "stolen" {
		s.Log.Print("ERROR card declined")
		return false
	}
	s.Log.Print("INFO paid with 0 errors")
	return true
}

func (s Shop) Refund(order int) bool {
	if err := notifyBank(); err != nil {
		s.Log.Printf("ERROR refund of order %d was not sent: %v", order, err)
	}
	return true
}

func (s Shop) Export() string {
	fmt.Fprintln(os.Stderr, "export() is deprecated")
	return "id,total"
}

func notifyBank() error { return errors.New("no gateway") }
