//! What all sheets of a workbook share. Each part is found through the part that refers to it.

use super::{
    dates::shows_date,
    xml::{Node, Xml, attribute, index_of},
};
use crate::{containers::zip::Archive, error::Error};
use hashbrown::HashMap;

/// The most that the shared text may unpack to, and that any other part but a sheet may.
const MAX_SHARED: u64 = 128 << 20;
const MAX_OTHER: u64 = 32 << 20;

#[derive(Default)]
pub(super) struct Workbook {
    pub(super) sheets: Vec<Sheet>,
    /// The shared strings end to end, and where each ends.
    text: Vec<u8>,
    ends: Vec<u32>,
    /// For each style of cell, whether it shows a number as a date.
    pub(super) date_styles: Vec<bool>,
    pub(super) counts_from_1904: bool,
    /// Whether its writer asks for the formulas to be computed when it is opened.
    pub(super) awaits_computing: bool,
}

pub(super) struct Sheet {
    pub(super) name: String,
    pub(super) path: String,
    pub(super) is_hidden: bool,
}

/// The path of the workbook's main part, if `archive` is a workbook.
pub(crate) fn main_part(archive: &mut Archive) -> Result<Option<String>, Error> {
    let stated = target(&relations(archive, "")?, "officeDocument").map(String::from);
    let path = stated.unwrap_or("xl/workbook.xml".into());
    if index_of(archive, &path).is_none() || path.ends_with(".bin") {
        return Ok(None);
    }
    let mut xml = Xml::open(archive, &path, MAX_OTHER)?;
    while let Some(node) = xml.next()? {
        if let Node::Start(root) = node {
            return Ok((root.local_name().as_ref() == "workbook").then_some(path));
        }
    }
    Ok(None)
}

impl Workbook {
    pub(super) fn read(archive: &mut Archive, path: &str) -> Result<Self, Error> {
        let mut book = Self::default();
        let relations = relations(archive, path)?;
        Xml::open(archive, path, MAX_OTHER)?.each_element(|name, tag| {
            let is_on = |name| matches!(attribute(tag, name).as_deref(), Some("1" | "true"));
            match name {
                "workbookPr" => book.counts_from_1904 |= is_on("date1904"),
                "calcPr" => book.awaits_computing = is_on("fullCalcOnLoad"),
                "sheet" => {
                    let relation = attribute(tag, "id").and_then(|id| relations.get(&id));
                    // A sheet with no relation has no path, and is then reported as missing.
                    if relation.is_none_or(|(kind, _)| kind == "worksheet") {
                        book.sheets.push(Sheet {
                            name: attribute(tag, "name").unwrap_or_default(),
                            path: relation.map_or(String::new(), |(_, path)| path.clone()),
                            is_hidden: attribute(tag, "state").is_some_and(|is| is != "visible"),
                        });
                    }
                }
                _ => {}
            }
        })?;
        // Some writers leave these two parts out of the relations, and some list one that is absent.
        let find = |archive: &Archive, kind: &str| {
            let usual = || resolved(path, &format!("{kind}.xml"));
            let path = target(&relations, kind).map_or_else(usual, String::from);
            index_of(archive, &path).map(|_| path)
        };
        if let Some(path) = find(archive, "sharedStrings") {
            book.read_strings(Xml::open(archive, &path, MAX_SHARED)?)?;
        }
        if let Some(path) = find(archive, "styles") {
            book.read_styles(Xml::open(archive, &path, MAX_OTHER)?)?;
        }
        Ok(book)
    }

    fn read_strings(&mut self, mut xml: Xml) -> Result<(), Error> {
        while let Some(node) = xml.next()? {
            if matches!(node, Node::Start(tag) if tag.local_name().as_ref() == "si") {
                xml.text(true, &mut self.text)?;
                self.ends.push(self.text.len() as u32);
            }
        }
        Ok(())
    }

    fn read_styles(&mut self, xml: Xml) -> Result<(), Error> {
        let mut own_formats = HashMap::new();
        let mut section = String::new();
        xml.each_element(|name, tag| {
            let format = || attribute(tag, "numFmtId")?.parse::<u32>().ok();
            match (name, &*section) {
                ("numFmts" | "cellXfs" | "cellStyleXfs" | "dxfs", _) => section = name.into(),
                ("numFmt", "numFmts") => {
                    let code = attribute(tag, "formatCode").unwrap_or_default();
                    own_formats.insert(format(), shows_date(&code));
                }
                ("xf", "cellXfs") => {
                    let is_built_in =
                        matches!(format(), Some(14..=22 | 27..=36 | 45 | 47 | 50..=58));
                    let is_date = own_formats.get(&format()).unwrap_or(&is_built_in);
                    self.date_styles.push(*is_date);
                }
                _ => {}
            }
        })
    }

    pub(super) fn string(&self, index: usize) -> Option<&[u8]> {
        let end = *self.ends.get(index)?;
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        Some(&self.text[start as usize..end as usize])
    }
}

/// By id, the kind and the path of each part that a part refers to.
type Relations = HashMap<String, (String, String)>;

/// The relations of the part at `path`, or of the whole archive if that is empty.
fn relations(archive: &mut Archive, path: &str) -> Result<Relations, Error> {
    let name = path.rsplit('/').next().unwrap_or(path);
    let list = resolved(path, &format!("_rels/{name}.rels"));
    let mut relations = Relations::new();
    if index_of(archive, &list).is_some() {
        Xml::open(archive, &list, MAX_OTHER)?.each_element(|_, tag| {
            if let [Some(id), Some(kind), Some(target)] =
                ["Id", "Type", "Target"].map(|name| attribute(tag, name))
            {
                let kind = kind.rsplit('/').next().unwrap_or_default().into();
                relations.insert(id, (kind, resolved(path, &target)));
            }
        })?;
    }
    Ok(relations)
}

fn target<'r>(relations: &'r Relations, kind: &str) -> Option<&'r str> {
    let of_kind = relations.values().filter(|relation| relation.0 == kind);
    of_kind.map(|(_, path)| &**path).min()
}

/// The path that `target` stands for in the part at `base`.
fn resolved(base: &str, target: &str) -> String {
    let mut names = Vec::from_iter(base.split('/').filter(|_| !target.starts_with('/')));
    names.pop();
    for name in target.split(['/', '\\']) {
        match name {
            "" | "." => {}
            ".." => drop(names.pop()),
            name => names.push(name),
        }
    }
    names.join("/")
}
