//! Text that is built in `const fn`.

use kmt_syntax::Exact;

/// A string with no allocation. What does not fit is left out.
pub(super) struct Message {
    bytes: [u8; 2048],
    len: usize,
}

impl Message {
    pub(super) const EMPTY: Self = Self { bytes: [0; _], len: 0 };

    pub(super) const fn push(&mut self, text: &str) -> &mut Self {
        let free = self.bytes.split_at_mut(self.len).1;
        if let Some((room, _)) = free.split_at_mut_checked(text.len()) {
            room.copy_from_slice(text.as_bytes());
            self.len += text.len();
        }
        self
    }

    pub(super) const fn code(&mut self, text: &str) -> &mut Self {
        self.push("`").push(text).push("`")
    }

    pub(super) const fn number(&mut self, number: i128) -> &mut Self {
        self.exact(Exact::of(number))
    }

    pub(super) const fn exact(&mut self, number: Exact) -> &mut Self {
        let (is_negative, magnitude) = number.parts();
        self.push(if is_negative { "-" } else { "" });
        if magnitude >= 10 {
            self.exact(Exact::new(false, magnitude / 10));
        }
        self.push("0123456789".split_at((magnitude % 10) as usize).1.split_at(1).0)
    }

    pub(super) const fn clear(&mut self) {
        self.len = 0;
    }

    pub(super) const fn as_str(&self) -> &str {
        match std::str::from_utf8(self.bytes.split_at(self.len).0) {
            Ok(text) => text,
            Err(_) => "",
        }
    }
}
