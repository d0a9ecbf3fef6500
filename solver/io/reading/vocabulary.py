"""Reduce the words of headings and values to one English word for each thing.

Spanish, Portuguese, French and German are covered, along with the trade's abbreviations.
"""

import re
import unicodedata
from functools import lru_cache


def word_index(groups: dict[str, str]) -> dict[str, str]:
    """Turn `{key: "word other-word"}` into `{"word": key, "other word": key}`."""
    return {word.replace("-", " "): key for key, words in groups.items() for word in words.split()}


ENGLISH = word_index(
    {
        "": "de del da do dos das du des d la le les l el der die pro por para par user",
        "school": "escuela colegio centro escola ecole etablissement schule lycee instituto "
        "unidade-escolar centro-educativo centro-escolar schul zielschule attends bldg facility "
        "establishment entity",
        "schools": "escuelas colegios centros escolas ecoles etablissements schulen",
        "school name": "schulname",
        "school id": "schulnummer schulnr schul-nr uai inep urn dfe-number",
        "stop": "parada ponto paragem arret haltestelle point-d-arret ponto-de-embarque hst "
        "boarding-point pickup-point pick-up-point",
        "stops": "paradas pontos paragens arrets haltestellen",
        "stop id": "haltestellennummer haltestellen-nr haltestellen-id",
        "stop name": "haltestellenname",
        "student": "alumno aluno estudiante estudante eleve schulerin kind stu stud",
        "students": "alumnos alunos estudiantes estudantes eleves schuler schueler kinder ninos "
        "criancas "
        "enfants pasajeros passageiros passagers fahrgaste fahrschuler alumnado schulerzahl "
        "schuleranzahl sus stus studs stds",
        "student id": "schuler-id schuler-nr schulernummer schulernr matricula matricule nia upn "
        "ssid sasid lasid oen sis-id state-id local-id other-id person-id admission-number adno",
        "student name": "schulername",
        "id": "codigo cod kennung kurzel identifiant identificador clave ref reference abbr "
        "abbreviation abbrev sigla",
        "number": "numero nummer nb nbre nbr n",
        "count": "anzahl anz cantidad quantidade qtd qtde effectif effectifs cnt",
        "name": "nombre nome nom bezeichnung libelle denominacion",
        "first name": "prenom vorname forename fname",
        "last name": "apellido apellidos sobrenome nachname lname",
        "address": "direccion endereco morada adresse anschrift domicilio",
        "grade": "curso serie niveau classe klasse jahrgang year-group nc-year grd",
        "latitude": "latitud breite breitengrad geobreite",
        "longitude": "longitud lange laenge langengrad laengengrad geolange",
        "easting": "rechtswert ostwert east eastings itm-e este leste",
        "northing": "hochwert nordwert north northings itm-n norte",
        "coordinates": "coordenadas coordonnees koordinaten ubicacion localizacao",
        "coordinate": "coordenada coordonnee koordinate",
        "time": "hora heure zeit uhrzeit times",
        "hours": "horario horaire horaires horarios",
        "start": "entrada inicio comienzo debut entree beginn anfang unterrichtsbeginn "
        "schulbeginn ouverture",
        "end": "salida saida fin fim termino sortie ende schluss unterrichtsende schulende "
        "schulschluss fermeture",
        "am": "a-m morning mornings manana manha matin morgen morgens vormittag fruh ida aller "
        "hin hinfahrt inbound to-school",
        "am bus": "in-bus bus-in in-route bus-to",
        "pm": "p-m afternoon afternoons tarde soir apres-midi nachmittag nachmittags mittags "
        "volta vuelta regreso retour ruck ruckfahrt outbound from-school",
        "pm bus": "out-bus bus-out out-route bus-home bus-from",
        "dropoff": "drop-off setdown set-down",
        "pickup": "pick-up",
        "day": "dia jour tag wochentag weekday days day-type schedule",
        "wheelchair": "wheelchairs wheel-chair wheel-chairs w-c wc wch whlchr wchair wcs lift "
        "chair chairs silla-de-ruedas sillas-de-ruedas silla-ruedas cadeirante cadeirantes "
        "cadeira-de-rodas fauteuil fauteuils fauteuil-roulant fauteuils-roulants ufr pmr "
        "rollstuhl rollstuhle rollstuhlfahrer rolli rollis non-ambulatory nonambulatory",
        "including": "incl inc includes included of-which dont davon dav inkl incluidos incluindo "
        "dos-quais de-ellos de-los-cuales",
        "total": "gesamt summe totaal tot",
        "transport": "transportation transporte trans transp beforderung verkehrsmittel travel",
        "bus": "autobus onibus autocarro schulbus autocar busing bussing bused bussed coach",
        "route": "ruta rota ligne linie circuit linha rte",
        "status": "estado situacao situacion statut",
        "shift": "turno session",
        "yes": "si sim oui ja",
        "no": "nao nein",
        "walk": "walks walker walkers walking foot a-pie a-pe a-pied marche marcheur fuss "
        "fussganger camina andando",
        "car": "coche carro voiture auto",
        "active": "activo activa ativo ativa actif aktiv enrolled current live cursando inscrit",
        "inactive": "inactivo inactiva inativo inativa inactif inaktiv",
        "withdrawn": "withdrew withdraw withdrawal wd baja transferido transferida radie "
        "abgemeldet leaver exited desistente evadido abandono",
        "notes": "note comment comments remark remarks memo observaciones observacoes obs "
        "remarques bemerkung bemerkungen commentaire instructions",
    }
) | {"nombre de eleves": "students", "nombre d eleves": "students", "nombre eleves": "students"}
"""The English for each known word or phrase. Articles and prepositions map to nothing."""

NUMBER_WORDS = word_index({"number": "no num nr"})

_PHRASE = re.compile(rf"\b({'|'.join(sorted(ENGLISH, key=len, reverse=True))})\b")
_WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")


def folded(text: str) -> str:
    """Return the text in lower case and without spaces, for comparing."""
    plain = text if text.isascii() else unicodedata.normalize("NFKC", text)
    return "".join(plain.casefold().split())


def id_key(text: str) -> str:
    """Return a form of an id in which 007, 7 and 7.0 are equal, as a spreadsheet mixes them up."""
    whole_number = re.fullmatch(r"(\d+)(?:[.,]0+)?", text)
    if not whole_number:
        return folded(text)
    return whole_number[1].lstrip("0") or "0"


def words_of(text: str) -> list[str]:
    """Split a text into lower-case words without accents. "StopLat" is two words."""
    spaced = _WORD_BREAK.sub(" ", text[:200]).replace("#", " number ")
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spaced))
    return re.findall(r"[^\W_]+", plain.casefold())


@lru_cache(maxsize=20_000)
def english_words(text: str) -> tuple[str, ...]:
    """Split a text into words, putting known foreign words and abbreviations into English."""
    plain = " ".join(words_of(text)).replace("do not", "not")
    return tuple(_PHRASE.sub(lambda found: ENGLISH[found[0]], plain).split())


def mentions(text: str, words: str) -> bool:
    """Return whether the text, put into English, has any of these space-separated words."""
    return not set(words.split()).isdisjoint(english_words(text))


def heading_rank(heading: str, known_headings: tuple[str, ...]) -> int | None:
    """Return a heading's place among some known ones, or None if it is not one of them.

    Case, accents, spaces and punctuation do not count. A heading that is not there as it is written
    is looked for in English, and "#", "No" and "Num" are then the same as "Number".
    """
    ranks = _ranks_of(known_headings)
    english = "".join(NUMBER_WORDS.get(word, word) for word in english_words(heading))
    return ranks.get("".join(words_of(heading)), ranks.get(english))


@lru_cache(maxsize=1000)
def _ranks_of(headings: tuple[str, ...]) -> dict[str, int]:
    """Return the first place of each heading in a list, by its words run together."""
    return {"".join(words_of(text)): rank for rank, text in reversed(list(enumerate(headings)))}
