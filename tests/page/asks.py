"""The requests that a page sends most."""


def opening(query):
    return {"kind": "link", "query": query}


def changing(query, **more):
    return {"kind": "change", "query": query, **more}


def editing(query):
    return {"kind": "edit", "query": query}


def pasting(text, field):
    return {"kind": "paste", "text": text, "field": field}


def request(kind, **fields):
    return {"kind": kind, **fields}
