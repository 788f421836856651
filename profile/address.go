package profile

import (
	"errors"
	"fmt"
)

// Address returns the station address at which the encoder answers. It changes
// at power-up and with [Encoder.SetSlaveAdd].
func (e *Encoder) Address() uint8 { return e.address }

// SetAddress gives the encoder an address as an installer does: with its
// switches or, if it has none, in its memory. That takes effect at the next
// [Encoder.PowerCycle], as far as the dialect's rules let it.
func (e *Encoder) SetAddress(address uint8) error {
	a := e.desc.Address
	if address != a.Delivery {
		if err := a.Check(address); err != nil {
			return err
		}
	}
	if a.Switch == NoSwitch {
		e.memory.Address = address
	} else {
		e.addressSwitch = address
	}
	return nil
}

// SetSlaveAdd is the service of that name. The encoder stores the address and
// answers at it from now on; with lock, the telegram's No_Add_Chg, for good.
// The error says why it does not.
func (e *Encoder) SetSlaveAdd(address uint8, lock bool) error {
	if !e.desc.Address.SetSlaveAdd {
		return errors.New("this encoder does not support Set_Slave_Add")
	}
	if e.memory.AddressLocked {
		return errors.New("an earlier Set_Slave_Add has locked the address with No_Add_Chg")
	}
	if err := e.firmware.allowSetSlaveAdd(e); err != nil {
		return err
	}
	if err := e.desc.Address.Check(address); err != nil {
		return err
	}
	e.address, e.memory.Address, e.memory.AddressLocked = address, address, lock
	return nil
}

// Check reports an address at which the device cannot be operated.
func (a Addressing) Check(address uint8) error {
	if address < a.Min || address > a.Max {
		return fmt.Errorf("this encoder takes the addresses %d..%d, not %d", a.Min, a.Max, address)
	}
	return nil
}
