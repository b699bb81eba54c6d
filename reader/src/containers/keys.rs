//! The columns of keyed lines, and putting each line's values in them.

use super::caveats::Caveats;
use crate::{
    cells::names::{names_times, names_values},
    error::{Error, ErrorKind, Fault},
    message::{Message, Remedy},
    options::Options,
    setting::Setting,
    text::{dialect::Field, lines::lines},
    wording::{listing, shown},
};
use hashbrown::HashMap;

/// The most keys, which leaves room for a matrix written as objects.
const MAX_KEYS: usize = 1 << 16;
/// It stands between the keys of a path, where a name has a point. No key in UTF-8 holds it.
pub(super) const PATH_MARK: u8 = 0xff;

/// One way to write keys and values on a line.
pub(crate) trait Syntax: Send + Sync {
    fn name(&self) -> &'static str;

    /// Gives `take` the pairs of a line that is not blank. A comment has none. With `descends`,
    /// those of a nested object follow it, under their paths.
    fn pairs<'t>(
        &self,
        line: &'t [u8],
        descends: bool,
        take: &mut impl FnMut(&[u8], Value<'t>) -> Result<(), Fault>,
    ) -> Result<(), Fault>;

    /// The text of a [`Value::Escaped`], if its escapes stand for any.
    fn unescape(&self, text: &[u8]) -> Option<Vec<u8>> {
        Some(text.into())
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Value<'t> {
    Plain(&'t [u8]),
    Escaped(&'t [u8]),
    List,
    Object,
}

pub(super) struct Keys<S> {
    syntax: S,
    /// The key or path of each column.
    paths: Vec<Vec<u8>>,
    columns: HashMap<Vec<u8>, usize>,
    /// Whether the user chose the columns, so that the others need no mention.
    are_chosen: bool,
    /// The columns before the nested ones.
    plain_keys: usize,
}

impl<S: Syntax> Keys<S> {
    /// The keys in the lines of `text`, in the order in which they first appear. Nested keys follow
    /// them if the options choose columns, and are otherwise only mentioned.
    pub(super) fn find(
        text: &[u8],
        syntax: S,
        options: &Options,
        caveats: &Caveats,
    ) -> Result<Self, Error> {
        // For each path, when it first appeared and whether it has held a list or an object.
        let mut found = HashMap::<Vec<u8>, (usize, bool, bool)>::new();
        for line in lines(text).map(<[u8]>::trim_ascii) {
            let mut pairs = Vec::new();
            let outcome = syntax.pairs(line, true, &mut |path, value| {
                if pairs.len() <= MAX_KEYS {
                    pairs.push((path.to_vec(), value));
                }
                Ok(())
            });
            for (path, value) in pairs.into_iter().filter(|_| outcome.is_ok()) {
                let place = found.len();
                if place < MAX_KEYS / 2 || !is_nested(&path) {
                    let (_, has_list, has_object) =
                        found.entry(path).or_insert((place, false, false));
                    *has_list |= matches!(value, Value::List);
                    *has_object |= matches!(value, Value::Object);
                }
            }
            if found.len() > MAX_KEYS {
                let problem = format!("the rows have more than the limit of {MAX_KEYS} keys");
                return Err(ErrorKind::Limit.error(problem));
            }
        }
        let mut found = Vec::from_iter(found);
        found.sort_by_cached_key(|(path, (place, ..))| (is_nested(path), *place));
        found.retain(|(path, (.., has_object))| !is_nested(path) || !has_object);
        let are_chosen = options.columns.is_some();
        if !are_chosen {
            let lists = found.iter().filter(|(_, (_, has_list, _))| *has_list);
            warn_of_lists(lists.map(|(path, _)| name_of(path)), caveats);
            let nested = found.extract_if(.., |(path, _)| is_nested(path));
            warn_of_nested_keys(nested.map(|(path, _)| name_of(&path)), caveats);
        }
        let paths = Vec::from_iter(found.into_iter().map(|(path, _)| path));
        Ok(Self {
            syntax,
            columns: paths.iter().cloned().zip(0..).collect(),
            plain_keys: paths.partition_point(|path| !is_nested(path)),
            paths,
            are_chosen,
        })
    }

    /// The name of each column. A key that really is `user.id` wins over a nested one.
    pub(super) fn names(&self) -> Vec<String> {
        let name = |path: &Vec<u8>| match name_of(path) {
            taken if is_nested(path) && self.columns.contains_key(taken.as_bytes()) => {
                taken + " (nested)"
            }
            name => name,
        };
        self.paths.iter().map(name).collect()
    }

    /// Fills `fields` with the columns of `line` that are used, or for a sample with all that it can.
    /// Returns whether the line holds anything. `late_key` keeps the least key with no column.
    #[inline]
    pub(super) fn split<'t>(
        &self,
        line: &'t [u8],
        is_used: Option<&[bool]>,
        fields: &mut Vec<Field<'t>>,
        late_key: &mut Option<Vec<u8>>,
    ) -> Result<bool, Fault> {
        let line = line.trim_ascii();
        if line.is_empty() {
            return Ok(false);
        }
        fields.clear();
        fields.resize_with(self.paths.len(), Field::default);
        let mut is_filled = false;
        let mut next = 0;
        let descends = is_used.is_none_or(|is_used| is_used[self.plain_keys..].contains(&true))
            && self.plain_keys < self.paths.len();
        self.syntax.pairs(line, descends, &mut |path, value| {
            is_filled |= !matches!(value, Value::Plain([]));
            // Most lines have their keys in the same order.
            let column = match self.paths.get(next) {
                Some(expected) if is_same(expected, path) => next,
                _ if let Some(&column) = self.columns.get(path) => column,
                _ if is_used.is_none() => return Ok(()),
                _ => return self.note_late_key(path, late_key),
            };
            next = column + 1;
            fields[column] = match (value, is_used) {
                (_, Some(is_used)) if !is_used[column] => return Ok(()),
                (Value::Plain(text), _) => text.trim_ascii().into(),
                (Value::Escaped(text), _) if let Some(text) = self.syntax.unescape(text) => {
                    text.into()
                }
                (Value::Escaped(text), None) => text.into(),
                (_, None) => return Ok(()),
                (_, Some(_)) => return Err(unusable(path, value, self.are_chosen)),
            };
            Ok(())
        })?;
        Ok(is_filled)
    }

    fn note_late_key(&self, path: &[u8], least: &mut Option<Vec<u8>>) -> Result<(), Fault> {
        if self.are_chosen || least.as_deref() == Some(path) {
            return Ok(());
        }
        let key = name_of(path);
        if self.paths.len() <= 2 || names_values(&key) || names_times(&key) {
            let key = shown(key);
            let problem = format!("the key {key} is in none of the first rows, but is");
            return Err(Fault::new(problem).instead([late_key_remedy()]).fatal());
        }
        if least.as_deref().is_none_or(|least| path < least) {
            *least = Some(path.into());
        }
        Ok(())
    }
}

/// Keys are so short that calling `memcmp` would cost more than comparing them.
#[inline(always)]
fn is_same(one: &[u8], other: &[u8]) -> bool {
    one.len() == other.len() && one.iter().zip(other).all(|(one, other)| one == other)
}

fn is_nested(path: &[u8]) -> bool {
    path.contains(&PATH_MARK)
}

fn name_of(path: &[u8]) -> String {
    let keys = path.split(|&byte| byte == PATH_MARK);
    Vec::from_iter(keys.map(String::from_utf8_lossy)).join(".")
}

#[cold]
fn unusable(path: &[u8], value: Value, are_chosen: bool) -> Fault {
    let name = name_of(path);
    let holds = |what| Fault::new(format!("the key {} holds {what}", shown(&name)));
    match value {
        Value::List => holds("a nested list").instead([list_remedy(&shown(&name))]),
        // The caveats then name the nested keys that there are.
        Value::Object if !are_chosen => holds("a nested object").instead([]),
        Value::Object => {
            holds("a nested object").instead([nested_key_remedy(&shown(name + ".KEY"))])
        }
        _ => holds("an escape that stands for no character"),
    }
}

/// The error for a chosen column of lists.
pub(super) fn nested_list(name: &str) -> Error {
    let name = shown(name);
    (ErrorKind::Unsupported.error(format!("the column {name} holds nested lists")))
        .advise(list_remedy(&name))
}

fn list_remedy(lists: &str) -> Remedy {
    Remedy::by_hand(format!(
        "nested lists are not read, so if the edges are in {lists}, give each a row of its own"
    ))
}

fn nested_key_remedy(keys: &str) -> Remedy {
    (Setting::Columns.like("LEFT,RIGHT,VALUE"))
        .which(format!("can name nested keys, such as {keys}"))
}

/// Warns that the columns called `names` hold lists, if there are any.
pub(super) fn warn_of_lists(names: impl Iterator<Item = String>, caveats: &Caveats) {
    let names = listing(names.map(shown));
    if !names.is_empty() {
        caveats.warn(Message::new("some values are lists").advise(list_remedy(&names)));
    }
}

fn warn_of_nested_keys(names: impl Iterator<Item = String>, caveats: &Caveats) {
    let names = listing(names.map(shown));
    if !names.is_empty() {
        caveats
            .warn(Message::new("nested objects were not read").advise(nested_key_remedy(&names)));
    }
}

fn late_key_remedy() -> Remedy {
    Remedy::by_hand("give the first row that key too")
}

pub(super) fn late_key_warning(key: &[u8]) -> Message {
    let problem = format!(
        "the key {} is in none of the first rows, and was not read",
        shown(key)
    );
    Message::new(problem).advise(late_key_remedy())
}
