//! The layout that `docs/architecture.md` promises.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// From the bottom up. Folders of one floor do not import each other.
const FLOORS: [&[&str]; 12] = [
    &["error"],
    &["text"],
    &["runtime"],
    &["numeric"],
    &["taylor"],
    &["problem"],
    &["proof"],
    &["search", "continuation"],
    &["integrators"],
    &["report"],
    &["reproduce"],
    &["cli", "main"],
];

type Module = Vec<String>;

/// The code of each module that is not a test, without its comments and its own tests.
fn read_modules(folder: &Path, parent: &[String], modules: &mut BTreeMap<Module, String>) {
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap().to_owned();
        let mut module = parent.to_vec();
        module.extend((name != "mod" && name != "lib").then(|| name.clone()));
        if path.is_dir() {
            read_modules(&path, &module, modules);
        } else if name != "tests" && name != "testing" {
            let text = std::fs::read_to_string(&path).unwrap();
            let text = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
            let code = text.lines().map(|line| line.split("//").next().unwrap());
            modules.insert(module, code.collect::<Vec<_>>().join("\n"));
        }
    }
}

/// Every path of two names or more in the code, with braces multiplied out.
fn paths(code: &str) -> Vec<Module> {
    let mut spaced = code.replace("::", " :: ");
    for mark in "{},;()<>[]&!=*|".chars() {
        spaced = spaced.replace(mark, &format!(" {mark} "));
    }
    let words: Vec<&str> = spaced.split_whitespace().collect();
    let mut found = Vec::new();
    let mut prefixes: Vec<Module> = Vec::new();
    let mut path = Module::new();
    for (before, &word) in [""].iter().chain(&words).zip(&words) {
        match word {
            "::" => {}
            "{" if *before == "::" => prefixes.push(path.clone()),
            _ if *before == "::" || (*before == "{" && !prefixes.is_empty()) => {
                path.push(word.into())
            }
            _ => {
                found.extend((path.len() > 1).then(|| path.clone()));
                if word == "}" {
                    prefixes.pop();
                }
                path = prefixes.last().cloned().unwrap_or_default();
                path.extend((word != "," && word != "}").then(|| word.to_owned()));
            }
        }
    }
    found
}

/// The module that defines what `path` names in `from`, through any re-exports.
fn resolve(modules: &BTreeMap<Module, String>, from: &[String], path: &[String]) -> Option<Module> {
    let mut module = from.to_vec();
    for (place, name) in path.iter().enumerate() {
        let child = [&module[..], std::slice::from_ref(name)].concat();
        match name.as_str() {
            "crate" => module.clear(),
            "super" => drop(module.pop()),
            "self" => {}
            _ if modules.contains_key(&child) => module = child,
            _ if place == 0 => return None,
            _ => {
                let exports = modules[&module].split(';').filter(|item| item.contains(" use "));
                let source = exports.flat_map(|item| paths(&format!("{item};")));
                return match source.into_iter().find(|path| path.last() == Some(name)) {
                    Some(path) => resolve(modules, &module, &path),
                    None => Some(module),
                };
            }
        }
    }
    Some(module)
}

/// What each module imports, apart from what it only passes on.
fn imports() -> BTreeMap<Module, BTreeSet<Module>> {
    let mut modules = BTreeMap::new();
    read_modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[], &mut modules);
    let of_module = |(module, code): (&Module, &String)| {
        let used = paths(code).into_iter().filter_map(|path| resolve(&modules, module, &path));
        (module.clone(), used.filter(|used| used != module && !used.is_empty()).collect())
    };
    modules.iter().filter(|(module, _)| !module.is_empty()).map(of_module).collect()
}

#[test]
fn imports_go_only_down_so_that_no_proof_rests_on_code_that_chooses() {
    let floor = |module: &Module| {
        let floor = FLOORS.iter().position(|folders| folders.contains(&module[0].as_str()));
        floor.unwrap_or_else(|| panic!("{module:?} has no floor"))
    };
    let imports = imports();
    let mut faults = Vec::new();
    for (module, used) in &imports {
        let is_allowed = |used: &&Module| used[0] == module[0] || floor(used) < floor(module);
        faults.extend(used.iter().filter(|used| !is_allowed(used)).map(|used| (module, used)));
    }
    assert!(faults.is_empty(), "{faults:?}");
    // The scan sees through `crate::Problem`, which is passed on from below.
    let name = |path: &str| path.split('/').map(str::to_owned).collect::<Module>();
    assert!(imports[&name("proof/minimum/task")].contains(&name("problem")));
    assert!(imports[&name("search/cascade/local")].contains(&name("proof/minimum/rules/newton")));
}

/// A module and those inside it may name each other, as the parts of one type do.
#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut imports = imports();
    for (module, used) in &mut imports {
        used.retain(|used| !used.starts_with(module));
    }
    loop {
        let is_used = |module: &Module| imports.values().any(|used| used.contains(module));
        let is_outside = |(module, used): &(&Module, &BTreeSet<Module>)| {
            !is_used(module) || !used.iter().any(|used| imports.contains_key(used))
        };
        let Some(module) = imports.iter().find(is_outside).map(|found| found.0.clone()) else {
            break;
        };
        imports.remove(&module);
    }
    let is_left = |used: &&Module| imports.contains_key(*used);
    let describe = |(module, used): (&Module, &BTreeSet<Module>)| {
        let used: Vec<String> = used.iter().filter(is_left).map(|used| used.join("/")).collect();
        format!("{} uses {}", module.join("/"), used.join(", "))
    };
    let circles: Vec<String> = imports.iter().map(describe).collect();
    assert!(circles.is_empty(), "{circles:#?}");
}
