//! Keeps the folders of a machine out of what is published.

/// Cuts each absolute path in the text down to its last part.
pub fn without_folders(text: &str) -> String {
    let ends_word = |letter: char| letter.is_whitespace() || "\"'`()[],=".contains(letter);
    let cut = |word: &str| {
        let is_absolute = word.starts_with('/') || word.get(1..3) == Some(":\\");
        match word.rfind(['/', '\\']) {
            Some(last) if is_absolute && last > 0 => format!("…{}", &word[last..]),
            _ => word.to_owned(),
        }
    };
    text.split_inclusive(ends_word).map(cut).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_absolute_paths_lose_their_folders() {
        let text = r#"cannot run "/home/a/peer.py" on sets/a.vrp at 30 km/h, 1 / 2, C:\Users\a\b.vrp"#;
        assert_eq!(without_folders(text), r#"cannot run "…/peer.py" on sets/a.vrp at 30 km/h, 1 / 2, …\b.vrp"#);
    }
}
