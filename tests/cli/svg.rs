//! SVG on a machine without Graphviz.

use roxmltree::{Document, Node};

use crate::project::{BASE, Project, Run, looping};

fn draw(project: &Project) -> Run {
    Run::of(project.command("graph --format svg").env("PATH", project.path("nowhere")))
}

fn texts<'a>(picture: &'a Document, tag: &str) -> Vec<&'a str> {
    picture.descendants().filter(|it| it.has_tag_name(tag)).filter_map(|it| it.text()).collect()
}

/// Left, top, right and bottom of the shape that is defined at `place`.
fn area(picture: &Document, place: &str) -> [f64; 4] {
    let is_shape = |it: &Node| {
        it.text() == Some(place)
            && it.next_sibling_element().is_some_and(|it| it.has_tag_name("rect"))
    };
    let shape = picture.descendants().find(is_shape).unwrap().next_sibling_element().unwrap();
    let [x, y, width, height] =
        ["x", "y", "width", "height"].map(|name| shape.attribute(name).unwrap().parse().unwrap());
    [x, y, x + width, y + height]
}

#[test]
fn methods_lie_in_their_objects_and_a_decoratee_stands_left() {
    let svg = draw(&Project::with("a.eo", looping())).exits(0).out;
    let picture = Document::parse(&svg).unwrap();
    let [base, run, derived, step] = [1, 2, 6, 8].map(|it| area(&picture, &format!("a.eo:{it}")));
    for (outer, inner) in [(base, run), (derived, step)] {
        assert!(outer[0] < inner[0] && outer[1] < inner[1], "{outer:?} {inner:?}");
        assert!(inner[2] < outer[2] && inner[3] < outer[3], "{outer:?} {inner:?}");
    }
    assert!(base[2] < derived[0]);
}

#[test]
fn the_loop_is_marked_and_explained() {
    let svg = draw(&Project::with("a.eo", looping())).exits(0).out;
    let picture = Document::parse(&svg).unwrap();
    let mut classes: Vec<_> =
        picture.descendants().filter_map(|it| it.attribute("class")).collect();
    classes.sort_unstable();
    assert_eq!(classes, ["call", "call cycle", "call cycle", "decorates"]);
    for text in ["for derived", "redefined", "step of a loop"] {
        assert!(texts(&picture, "text").contains(&text), "{text}");
    }
}

#[test]
fn each_arrow_ends_at_its_callee() {
    let svg = draw(&Project::with("a.eo", looping())).exits(0).out;
    let picture = Document::parse(&svg).unwrap();
    for (site, callee) in [("a.eo:3", "a.eo:8"), ("a.eo:9", "a.eo:2")] {
        let is_step = |it: &Node| {
            it.attribute("class") == Some("call cycle")
                && it.first_element_child().unwrap().text() == Some(site)
        };
        let arrow = picture.descendants().find(is_step).unwrap();
        let head = arrow.children().find_map(|it| it.attribute("transform")).unwrap();
        let tip: Vec<f64> = head.split(['(', ' ', ')']).flat_map(str::parse).collect();
        let [left, top, right, bottom] = area(&picture, callee);
        assert!((left - 1.0..right + 1.0).contains(&tip[0]), "{site}: {head}");
        assert!((top - 1.0..bottom + 1.0).contains(&tip[1]), "{site}: {head}");
    }
}

#[cfg(unix)]
#[test]
fn odd_file_names_stay_text() {
    let svg = draw(&Project::with("<b>&\x1b.eo", BASE).and("a.eo", BASE)).exits(0).out;
    let picture = Document::parse(&svg).unwrap();
    assert!(texts(&picture, "text").contains(&r"<b>&\u{1b}.eo:base"));
    assert!(texts(&picture, "title").contains(&r"<b>&\u{1b}.eo:2"));
}

#[test]
fn an_empty_graph_says_so() {
    let svg = draw(&Project::with("a.eo", "")).exits(0).out;
    assert_eq!(texts(&Document::parse(&svg).unwrap(), "text"), ["There is nothing to draw."]);
}

#[test]
fn a_graph_that_would_take_too_long_is_refused() {
    let level = |depth| format!("{0}[] > o{depth}\n{0}  base > @\n", "  ".repeat(depth));
    let nest: String = (0..100).map(level).collect();
    draw(&Project::with("a.eo", nest + BASE)).fails_with("cross frames more than 4000 times");
}
