//! A file as one flat list of tokens, those in macros included, with a `;` for each piece of test code.

use std::ops::Range;

use proc_macro2::{Delimiter, Group, Spacing, Span, TokenStream, TokenTree};

/// The pairs of characters that are one token here, since each alone would mean something else.
const PAIRS: [&str; 3] = ["::", "..", "->"];
/// What starts an item or a statement, in which a comma ends nothing.
const KEYWORDS: [&str; 9] = [
    "fn", "impl", "struct", "enum", "trait", "type", "const", "static", "let",
];

/// How far a search goes from a token. No signature or type is longer, and so a huge file takes linear time.
const REACH: usize = 256;

pub struct Token {
    /// Without the `r#` of a raw identifier. A lifetime is one token.
    pub text: String,
    pub span: Span,
    pub is_word: bool,
    pub within: Within,
}

/// What a token is a part of.
#[derive(Clone, Copy, Default)]
pub struct Within {
    /// The index of the `use` that starts its import.
    pub import: Option<usize>,
    /// The arguments of a macro.
    pub arguments: bool,
    /// A `const`, a `const fn` or a `static`.
    pub constant: bool,
}

#[derive(Default)]
pub struct Tokens {
    pub all: Vec<Token>,
}

impl Tokens {
    pub fn of(stream: &TokenStream) -> Self {
        let mut tokens = Self::default();
        tokens.add(&Vec::from_iter(stream.clone()), Within::default());
        tokens
    }

    /// The text of the token at some distance from another, or nothing if the file ends before it.
    pub fn near(&self, index: usize, distance: isize) -> &str {
        let token = index
            .checked_add_signed(distance)
            .and_then(|at| self.all.get(at));
        token.map_or("", |it| &it.text)
    }

    /// The indices of a token and of those within reach after it.
    pub fn ahead(&self, index: usize) -> Range<usize> {
        index..self.all.len().min(index + REACH)
    }

    /// The indices of a token and of those within reach before it, the nearest first.
    pub fn behind(&self, index: usize) -> impl Iterator<Item = usize> {
        (index.saturating_sub(REACH)..=index).rev()
    }

    /// The identifiers and keywords, with their indices.
    pub fn words(&self) -> impl Iterator<Item = (usize, &str)> {
        let words = self.all.iter().enumerate().filter(|it| it.1.is_word);
        words.map(|(index, token)| (index, token.text.as_str()))
    }

    pub fn has(&self, keyword: &str) -> bool {
        self.words().any(|(_, word)| word == keyword)
    }

    /// The index of the segment that follows one in a path, past any generic arguments.
    pub fn next_segment(&self, index: usize) -> Option<usize> {
        let mut at = index + 1;
        if (self.near(at, 0), self.near(at, 1)) == ("::", "<") {
            let mut depth = 0;
            at = 1 + self.ahead(at + 1).find(|&it| {
                depth += i32::from(self.near(it, 0) == "<") - i32::from(self.near(it, 0) == ">");
                depth == 0
            })?;
        }
        (self.near(at, 0) == "::" && self.all.get(at + 1)?.is_word).then_some(at + 1)
    }

    fn add(&mut self, trees: &[TokenTree], outer: Within) {
        let (mut rest, mut within) = (trees, outer);
        while let [tree, after @ ..] = rest {
            rest = after;
            match (tree, after) {
                (TokenTree::Punct(hash), [TokenTree::Group(attribute), item @ ..])
                    if hash.as_char() == '#' && is_for_tests(attribute) =>
                {
                    let (item, later) = item.split_at(length_of_item(item));
                    self.push(";".into(), item.last().unwrap_or(tree).span(), within);
                    rest = later;
                }
                (TokenTree::Punct(quote), [TokenTree::Ident(name), later @ ..])
                    if quote.as_char() == '\'' =>
                {
                    self.push(format!("'{name}"), quote.span(), within);
                    rest = later;
                }
                (TokenTree::Punct(first), [TokenTree::Punct(second), later @ ..])
                    if first.spacing() == Spacing::Joint
                        && PAIRS.contains(&format!("{first}{second}").as_str()) =>
                {
                    self.push(format!("{first}{second}"), first.span(), within);
                    rest = later;
                }
                (TokenTree::Group(group), _) => {
                    self.add_group(group, within);
                    if group.delimiter() == Delimiter::Brace {
                        within = outer;
                    }
                }
                (TokenTree::Ident(word), _) => self.add_word(word, &mut within),
                _ => {
                    self.push(tree.to_string(), tree.span(), within);
                    if self.last() == ";" {
                        within = outer;
                    }
                }
            }
        }
    }

    fn add_word(&mut self, word: &proc_macro2::Ident, within: &mut Within) {
        let text = word.to_string();
        match text.as_str() {
            "use" => within.import = Some(self.all.len()),
            "const" | "static" => within.constant |= !matches!(self.last(), "*" | "<" | "raw"),
            _ => {}
        }
        self.all.push(Token {
            text: text.trim_start_matches("r#").into(),
            span: word.span(),
            is_word: true,
            within: *within,
        });
    }

    fn add_group(&mut self, group: &Group, within: Within) {
        let [open, close] = match group.delimiter() {
            Delimiter::Brace => ["{", "}"],
            Delimiter::Bracket => ["[", "]"],
            Delimiter::Parenthesis | Delimiter::None => ["(", ")"],
        };
        let inner = Within {
            arguments: within.arguments || self.last() == "!",
            ..within
        };
        self.push(open.into(), group.span_open(), within);
        self.add(&Vec::from_iter(group.stream()), inner);
        self.push(close.into(), group.span_close(), within);
    }

    fn push(&mut self, text: String, span: Span, within: Within) {
        self.all.push(Token {
            text,
            span,
            is_word: false,
            within,
        });
    }

    fn last(&self) -> &str {
        self.all.last().map_or("", |it| &it.text)
    }
}

fn is_for_tests(attribute: &Group) -> bool {
    let text = attribute.stream().to_string();
    matches!(text.replace(' ', "").as_str(), "test" | "cfg(test)")
}

/// How many trees the item, statement, field or arm at the start takes.
fn length_of_item(trees: &[TokenTree]) -> usize {
    let mut is_in_list = true;
    let last = trees.iter().position(|tree| match tree {
        TokenTree::Group(group) => group.delimiter() == Delimiter::Brace,
        TokenTree::Punct(it) => it.as_char() == ';' || (it.as_char() == ',' && is_in_list),
        TokenTree::Ident(word) => {
            is_in_list &= !KEYWORDS.iter().any(|it| word == it);
            false
        }
        TokenTree::Literal(_) => false,
    });
    last.map_or(trees.len(), |at| at + 1)
}
