//! The characters of a script: which make up a symbol, how they decode, and where they are.

use std::borrow::Cow;

/// Whether a byte may occur in a symbol that has no bars around it.
pub const fn is_symbol_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric()
        || matches!(byte, b'~' | b'!' | b'@' | b'$' | b'%' | b'^' | b'&' | b'*' | b'_' | b'-')
        || matches!(byte, b'+' | b'=' | b'<' | b'>' | b'.' | b'?' | b'/')
}

/// Spaces that editors and web pages put where a plain one was meant, and the byte-order mark.
pub fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200b}' | '\u{2060}' | '\u{feff}')
}

/// UTF-8, or Latin-1 where it is not that, with Unix line ends.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let text = match str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => bytes.iter().map(|&byte| char::from(byte)).collect(),
    };
    if bytes.contains(&b'\r') { text.replace("\r\n", "\n").into() } else { text }
}

/// A place in a script. Both counts start at 1, and a column is a character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
    after_return: bool,
}

impl Position {
    pub const START: Position = Position { line: 1, column: 1, after_return: false };

    /// The place after `bytes`, if they begin here. LF, CR LF and CR each end a line.
    pub fn after(mut self, bytes: &[u8]) -> Position {
        let last_line =
            bytes.iter().rposition(|byte| b"\r\n".contains(byte)).map_or(0, |at| at + 1);
        let (lines, rest) = bytes.split_at(last_line);
        if let Some(&first) = lines.first() {
            let ends_line =
                |byte: u8, after_return: bool| byte == b'\r' || (byte == b'\n' && !after_return);
            let pairs = lines.iter().zip(&lines[1..]);
            self.line += usize::from(ends_line(first, self.after_return))
                + pairs.filter(|&(&before, &byte)| ends_line(byte, before == b'\r')).count();
            self.column = 1;
        }
        let rest = rest.strip_prefix("\u{feff}".as_bytes()).unwrap_or(rest);
        self.column += str::from_utf8(rest).map_or(rest.len(), |text| text.chars().count());
        self.after_return = bytes.last().map_or(self.after_return, |&last| last == b'\r');
        self
    }
}
