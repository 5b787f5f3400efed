//! The source as the page shows it: each line in pieces, with the marked calls and their labels.

use minijinja::{Value, context};

use crate::report::{Mark, span};

const KEYWORDS: [&str; 24] = [
    "as", "break", "const", "continue", "else", "enum", "false", "fn", "for", "if", "impl", "in",
    "let", "loop", "match", "mod", "mut", "pub", "return", "static", "struct", "true", "use",
    "while",
];

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Plain,
    Keyword,
    Comment,
    /// Inside the mark with this number.
    Marked(usize),
}

pub fn lines(source: &str, marks: &[Mark]) -> Value {
    source
        .lines()
        .zip(1..)
        .map(|(text, number)| line(text, number, marks))
        .collect()
}

fn line(text: &str, number: u32, marks: &[Mark]) -> Value {
    let mut cells = classify(text);
    let mut own: Vec<_> = marks.iter().filter(|mark| mark.line == number).collect();
    own.sort_by_key(|mark| mark.column);
    let mut labels = Vec::new();
    for (index, mark) in own.iter().enumerate() {
        let call = &mut cells[span::call_at(text, mark.column)];
        call.iter_mut()
            .for_each(|cell| cell.1 = Kind::Marked(index));
        // With several marks on a line, each label has to say which call it is about.
        let call = (own.len() > 1).then(|| String::from_iter(call.iter().map(|cell| cell.0)));
        labels.extend((!mark.label.is_empty()).then(|| context! { call, text => &mark.label }));
    }
    let pieces = cells.chunk_by(|a, b| a.1 == b.1).map(|run| {
        let kind = match run[0].1 {
            Kind::Plain => "",
            Kind::Keyword => "keyword",
            Kind::Comment => "comment",
            Kind::Marked(_) => "marked",
        };
        context! { kind, text => String::from_iter(run.iter().map(|cell| cell.0)) }
    });
    context! { number, labels, pieces => Value::from_iter(pieces) }
}

/// Enough colouring to find one's way, not a lexer: a mistake here only changes a colour.
fn classify(text: &str) -> Vec<(char, Kind)> {
    let comment = text.match_indices("//").map(|(at, _)| at);
    let outside_string = |&at: &usize| text[..at].matches('"').count().is_multiple_of(2);
    let (code, comment) = text.split_at(
        comment
            .into_iter()
            .find(outside_string)
            .unwrap_or(text.len()),
    );
    let is_name = |c: &char| c.is_alphanumeric() || *c == '_';
    let code: Vec<char> = code.chars().collect();
    let words = code
        .chunk_by(|a, b| is_name(a) && is_name(b))
        .flat_map(|word| {
            let keyword = KEYWORDS.contains(&String::from_iter(word).as_str());
            word.iter()
                .map(move |&c| (c, if keyword { Kind::Keyword } else { Kind::Plain }))
        });
    words
        .chain(comment.chars().map(|c| (c, Kind::Comment)))
        .collect()
}
