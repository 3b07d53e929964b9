const SLOTS: u8 = 5;

/// A queue of bytes.
#[derive(Default)]
pub struct Ring {
    slots: [u8; SLOTS as usize],
    read: u8,
    write: u8,
    length: u8,
}

fn after(cursor: u8) -> u8 {
    (cursor + 1) % SLOTS
}

impl Ring {
    pub fn push(&mut self, value: u8) -> bool {
        let has_room = self.length < SLOTS;
        if has_room {
            self.slots[usize::from(self.write % SLOTS)] = value;
            (self.write, self.length) = (after(self.write), self.length + 1);
        }
        has_room
    }

    pub fn pop(&mut self) -> Option<u8> {
        self.length = self.length.checked_sub(1)?;
        let value = self.slots[usize::from(self.read % SLOTS)];
        self.read = after(self.read);
        Some(value)
    }
}
