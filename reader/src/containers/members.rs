//! Choosing the member of an archive, or the sheet of a workbook, that holds the edges.

use super::caveats::Caveats;
use crate::{
    cells::value::is_among,
    error::{Error, ErrorKind},
    message::Message,
    setting::Setting,
    wording::{listing, shown},
};

pub(super) const FILE: &str = "file in the archive";
/// The most members of an archive or a folder.
pub(super) const MAX_MEMBERS: usize = 100_000;

/// Names that start with one of these are about the data, or about its vertices.
const BESIDE_THE_DATA: &str = "readme license licence copying citation changelog notes note about info \
    meta metadata legend codebook cover contents checksums md5sums ent rel movies users items books links \
    tags genome nodes vertices labels vocab";
const OTHER_ENDINGS: &str =
    "md pdf html htm xml doc docx png jpg jpeg svg py r sh pl m bib md5 sha256 yml yaml";
const DATA_WORDS: &str = "edges edge edgelist ratings votes interactions";

/// How strong a claim a member has to be read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Standing {
    None,
    /// It is named like what comes with data.
    Aside,
    Plausible,
    /// It is named as edges are, or has the name asked for in some folder.
    Named,
    /// Its whole path was asked for.
    Wanted,
}

pub(super) fn standing(path: &str, wanted: Option<&str>) -> Standing {
    let path = path.trim_start_matches("./");
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path);
    if let Some(wanted) = wanted.map(|wanted| wanted.trim_start_matches("./")) {
        return match path.strip_suffix(wanted) {
            Some("") => Standing::Wanted,
            Some(folder) if folder.ends_with(['/', '\\']) || path.eq_ignore_ascii_case(wanted) => {
                Standing::Named
            }
            _ if name.eq_ignore_ascii_case(wanted) => Standing::Named,
            _ => Standing::None,
        };
    }
    let mut words = name.split(|letter: char| !letter.is_alphanumeric());
    let ending = name.rsplit_once('.').map_or("", |(_, ending)| ending);
    if name.starts_with('.') || path.starts_with("__MACOSX/") || is_among(ending, OTHER_ENDINGS) {
        Standing::None
    // KONECT's edges, and those of MovieLens 100k.
    } else if name.starts_with("out.") || name == "u.data" {
        Standing::Named
    } else if words
        .clone()
        .take(1)
        .any(|word| is_among(word, BESIDE_THE_DATA))
        && !words.clone().any(is_data_word)
        || name.to_lowercase().starts_with("readme")
    {
        Standing::Aside
    } else if words.any(is_data_word) && !name.starts_with("meta.") && !name.starts_with("ent.") {
        Standing::Named
    } else {
        Standing::Plausible
    }
}

fn is_data_word(word: &str) -> bool {
    is_among(word, DATA_WORDS)
}

/// The index of the one member that stands highest. `noun` says what members are.
pub(super) fn choose(
    members: &[(String, Standing)],
    wanted: Option<&str>,
    noun: &str,
) -> Result<usize, Error> {
    let best = members
        .iter()
        .map(|member| member.1)
        .max()
        .unwrap_or(Standing::None);
    let mut leaders = (0..members.len()).filter(|&index| members[index].1 == best);
    match (leaders.next(), leaders.next()) {
        (Some(only), None) if best > Standing::None => Ok(only),
        _ => Err(undecided(members, wanted, noun)),
    }
}

/// The index of the one file that stands highest. A warning names the others that could be the data.
pub(super) fn choose_file(
    files: &[(String, Standing)],
    wanted: Option<&str>,
    caveats: &Caveats,
) -> Result<usize, Error> {
    let chosen = choose(files, wanted, FILE)?;
    let (name, best) = &files[chosen];
    let rivals = (files.iter()).filter(|file| file.1 == Standing::Plausible && file.1 < *best);
    warn_of_rivals(name, rivals.map(|(rival, _)| &**rival), caveats);
    Ok(chosen)
}

pub(super) fn warn_of_rivals<'n>(
    chosen: &str,
    rivals: impl Iterator<Item = &'n str>,
    caveats: &Caveats,
) {
    let rivals = listing(rivals.map(|name| shown(short_name(name))));
    if !rivals.is_empty() {
        let chosen = shown(short_name(chosen));
        let problem = format!("only {chosen} was read");
        let remedy = (Setting::Member.like("NAME"))
            .which(format!("chooses {chosen} or one of its rivals: {rivals}"));
        caveats.warn(Message::new(problem).advise(remedy));
    }
}

/// The error that lists the members, the likeliest first.
pub(super) fn undecided(members: &[(String, Standing)], wanted: Option<&str>, noun: &str) -> Error {
    let mut sorted = Vec::from_iter(members);
    sorted.sort_by_key(|member| std::cmp::Reverse(member.1));
    let all = listing(sorted.iter().map(|member| shown(short_name(&member.0))));
    let error = match (sorted.first(), wanted) {
        (None, _) => {
            return ErrorKind::NoEdges.error(format!("there is no {noun} with anything in it"));
        }
        (Some((_, Standing::None)), Some(wanted)) => ErrorKind::Options.error(format!(
            "no {noun} is called {}; there are {all}",
            shown(wanted)
        )),
        _ => ErrorKind::Ambiguous.error(format!("cannot tell which {noun} holds the edges: {all}")),
    };
    error.advise(Setting::Member.like("NAME").which("chooses one"))
}

/// The last parts of a long `path`, which are enough to ask for it.
fn short_name(path: &str) -> &str {
    let mut tails = path.match_indices('/').map(|(slash, _)| &path[slash + 1..]);
    tails
        .find(|tail| path.len() > 60 && tail.len() <= 60)
        .unwrap_or(path)
}

pub(super) fn too_many_members(holder: &str) -> Error {
    ErrorKind::Limit.error(format!(
        "the {holder} has more than the limit of {MAX_MEMBERS} members"
    ))
}
