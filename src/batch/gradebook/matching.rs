//! Which row of a gradebook a mark belongs to.
//!
//! The platform's own id decides where there is one. A login or a name is used only if it fits exactly
//! one row, and nothing is matched by likeness.

use unicode_normalization::UnicodeNormalization;

use super::Person;
use crate::batch::find::{Identity, Platform, words};
use crate::batch::grades::Mark;

/// For each person, the indices of the marks that claim their row.
pub(super) fn owners(platform: Platform, people: &[Person], marks: &[Mark]) -> Vec<Vec<usize>> {
    let keys: Vec<Keys> = people.iter().map(Keys::of).collect();
    let prefix = shared_prefix(marks);
    let mut owners = vec![Vec::new(); people.len()];
    for (index, Mark { student, .. }) in marks.iter().enumerate() {
        let rows = match student.platform == Some(platform) {
            true => by_id(student, &keys),
            false => by_alias_or_name(student, prefix, &keys),
        };
        for row in rows {
            owners[row].push(index);
        }
    }
    owners
}

/// A person's details in the forms in which they are compared.
struct Keys {
    id: String,
    aliases: Vec<String>,
    teams: Vec<Vec<String>>,
    name: Vec<String>,
    /// The name as one word, with the surname first and last.
    joined: [String; 2],
}

impl Keys {
    fn of(person: &Person) -> Self {
        let aliases = person.aliases.iter().map(|alias| alias.to_lowercase());
        let logins = aliases
            .clone()
            .filter_map(|it| Some(it.split_once('@')?.0.to_owned()));
        let name = &person.name;
        let (head, tail) = name
            .split_once(',')
            .or(name.rsplit_once(' '))
            .unwrap_or((name, ""));
        let (head, tail) = (plain_words(head).concat(), plain_words(tail).concat());
        Self {
            id: person.id.clone(),
            aliases: aliases
                .chain(logins)
                .filter(|alias| !alias.is_empty())
                .collect(),
            teams: person.teams.iter().map(|team| words(team)).collect(),
            name: name_key(name),
            joined: [format!("{head}{tail}"), format!("{tail}{head}")],
        }
    }
}

fn rows(keys: &[Keys], fits: impl Fn(&Keys) -> bool) -> Vec<usize> {
    (0..keys.len()).filter(|&row| fits(&keys[row])).collect()
}

fn by_id(student: &Identity, keys: &[Keys]) -> Vec<usize> {
    let same_id = rows(keys, |keys| !student.id.is_empty() && keys.id == student.id);
    let name = name_key(&student.name);
    if same_id.iter().any(|&row| keys[row].name == name) {
        return same_id;
    }
    // A team's folder carries the id of the team, which may also be some participant's.
    let team = words(&student.name);
    let members = rows(keys, |keys| !team.is_empty() && keys.teams.contains(&team));
    if members.is_empty() { same_id } else { members }
}

fn by_alias_or_name(student: &Identity, prefix: &str, keys: &[Keys]) -> Vec<usize> {
    // Only Gradescope's id is the institution's own.
    let id = if student.platform == Some(Platform::Gradescope) {
        &student.id
    } else {
        ""
    };
    let short = student.name.strip_prefix(prefix).unwrap_or(&student.name);
    let by_alias = [&student.email, id, &student.name, short]
        .into_iter()
        .map(|alias| {
            let alias = alias.to_lowercase();
            rows(keys, |keys| keys.aliases.contains(&alias))
        });
    let by_name = [&student.name, short].into_iter().map(|name| {
        let (name, joined) = (name_key(name), plain_words(name).concat());
        rows(keys, |keys| {
            !name.is_empty() && (keys.name == name || keys.joined.contains(&joined))
        })
    });
    let found = by_alias.chain(by_name).find(|rows| !rows.is_empty());
    found.filter(|rows| rows.len() == 1).unwrap_or_default()
}

/// The `lab-3-` of repositories that are all called `lab-3-<login>`.
fn shared_prefix(marks: &[Mark]) -> &str {
    let [first, _, ..] = marks else {
        return "";
    };
    let name = &first.student.name;
    let mut prefixes = name.rmatch_indices('-').map(|(at, _)| &name[..=at]);
    let shared = prefixes.find(|prefix| marks.iter().all(|it| it.student.name.starts_with(prefix)));
    shared.unwrap_or("")
}

/// The same for `Doe, José` and `jose_doe`.
fn name_key(name: &str) -> Vec<String> {
    let mut words = plain_words(name);
    words.sort();
    words
}

fn plain_words(text: &str) -> Vec<String> {
    let is_accent = |c: &char| ('\u{300}'..='\u{36f}').contains(c);
    words(&text.nfd().filter(|c| !is_accent(c)).collect::<String>())
}
