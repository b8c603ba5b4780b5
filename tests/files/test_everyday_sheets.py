"""Invented sheets of many kinds, with model-labelled readings. A wrong reading must at least be owned up to."""

import pytest
from test_sheets import read

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

# Each is the sheet, with | between its rows; its people; its items; and entries that its document must have.
SHEETS = {
    "stamps": ("Album,Stamps,Catalogue,Ruth,Isaac|Canada,412,900,700,850|Japan,95,300,420,200|Peru,60,150,90,160", "Ruth,Isaac", "Canada,Japan,Peru", {}),
    "vineyard": ("Parcelle;Surface (ha);Cépage;Margaux;Thibault;Légué à|Le Clos;1,2;Syrah;52000;61000;|La Côte;0,8;Gamay;30000;24000;Margaux", "Margaux,Thibault", "Le Clos,La Côte", {"frozen": {"Margaux": ["La Côte"]}}),
    "eredità": ("Oggetto,Anno,Stima,Giulia,Matteo,Assegnato a|Credenza,1910,800,900,600,|Vespa,1967,4000,3500,5200,Matteo", "Giulia,Matteo", "Credenza,Vespa", {"frozen": {"Matteo": ["Vespa"]}}),
    "partilha": ("Bem;Avaliação;João;Inês|Sofá;300;250;400|Relógio;900;1100;700|Soma;1200;1350;1100", "João,Inês", "Sofá,Relógio", {}),
    "keuzes": ("Voornaam,Achternaam,Klas,1e keuze,2e keuze|Noor,Smit,2A,Koken,Dans|Noor,Visser,2B,Dans,Judo|Daan,Bos,2A,Judo,Koken", "Noor Smit,Noor Visser,Daan Bos", "Koken,Dans,Judo", {}),
    "wahl": ("Schüler;Erste Wahl;Zweite Wahl|Finn;Theater;Schach|Mia;Schach;Chor", "Finn,Mia", "Theater,Schach,Chor", {}),
    "talleres": ("Alumno,Edad,Cerámica,Teatro,Ajedrez|Lucía,12,5,3,1|Mateo,13,2,5,4|Vega,12,4,4,2", "Lucía,Mateo,Vega", "Cerámica,Teatro,Ajedrez", {}),
    "tick boxes": ('Timestamp,Your name,Which shifts could you cover?|1/2/2026 9:00,Ida,"Mon early, Tue late"|1/2/2026 9:05,Jon,Tue late|1/2/2026 9:09,Kay,"Wed early, Mon early"', "Ida,Jon,Kay", "Mon early,Tue late,Wed early", {"approvals": {"Ida": ["Mon early", "Tue late"], "Jon": ["Tue late"], "Kay": ["Mon early", "Wed early"]}}),
    "durations": ("Job,Rosa,Sam|Mowing,45 min,1h 10|Shopping,1 hour,50 mins", "Rosa,Sam", "Mowing,Shopping", {"valuations": {"Rosa": {"Mowing": -45, "Shopping": -60}, "Sam": {"Mowing": -70, "Shopping": -50}}}),
    "high and low": ("Keepsake,Alice,Bruno|Medals,High,Low|Letters,Medium,High|Globe,Low,Medium", "Alice,Bruno", "Medals,Letters,Globe", {}),
    "office desks": ("Employee,Start date,Window,Corner,Quiet room|Priya Nair,2019-04-01,3,5,1|Tom Reed,2022-09-12,5,2,4", "Priya Nair,Tom Reed", "Window,Corner,Quiet room", {}),
    "allotments": ("Plot,Area m2,Water,Household A,Household B,Household C|North,120,yes,30,50,20|South,90,no,45,20,35|Gate,60,yes,25,30,45", "Household A,Household B,Household C", "North,South,Gate", {}),
    "holiday weeks": ("Week,Dates,The Okafors,The Lindqvists|Easter,3-10 Apr,60,20|Midsummer,19-26 Jun,25,55|Harvest,2-9 Oct,15,25", "The Okafors,The Lindqvists", "Easter,Midsummer,Harvest", {}),
    "on call": ("Doctor,FTE,Christmas,New Year,Easter|Dr Amin,0.8,-9,-3,-4|Dr Bell,1.0,-4,-8,-2|Dr Cole,0.6,-6,-6,-5", "Dr Amin,Dr Bell,Dr Cole", "Christmas,New Year,Easter", {}),
    "judges": ("Judge,Entry,Interest|Noel,Poem 1,4|Noel,Poem 2,2|Opal,Poem 1,1|Opal,Poem 2,5", "Noel,Opal", "Poem 1,Poem 2", {}),
    "grants": ("Proposal ID,Panelist Email,Expertise|G-7,al@example.org,3|G-8,al@example.org,1|G-7,bo@example.org,2", "al@example.org,bo@example.org", "G-7,G-8", {}),
    "same name, two numbers": ("Student ID,Name,Latin,Greek|101,Wei Chen,3,1|102,Wei Chen,1,3", "Wei Chen (101),Wei Chen (102)", "Latin,Greek", {}),
    "one address, two children": ("Timestamp,Email,Child's name,First choice,Second choice|1/2/2026 9:00,p@example.org,Ava,Art,Judo|1/2/2026 9:03,p@example.org,Max,Judo,Art", "Ava,Max", "Art,Judo", {}),
    "two called Ava": ("Timestamp,Name,Class,First choice,Second choice|1/2/2026 9:00,Ava,3A,Art,Judo|1/2/2026 9:03,Ava,3B,Judo,Art", "Ava (3A),Ava (3B)", "Art,Judo", {}),
    "jewellery": ("Piece,Carat,Metal,Clara,Edith|Brooch,18,gold,400,650|Bangle,9,gold,220,180|Locket,14,silver,300,90", "Clara,Edith", "Brooch,Bangle,Locket", {}),
    "one remark with a number": ("Item,Ann,Bob,Story|Vase,10,20,from Rome|Sled,30,15,1962|Harp,50,45,restrung", "Ann,Bob", "Vase,Sled,Harp", {}),
    "initials": ("Item,JM,KM,Retail|Drill,40,65,120|Tent,90,30,200", "JM,KM", "Drill,Tent", {}),
    "blank corner, people down": (",Loft,Garden room,Annexe|Hugo,700,650,450|Isla,680,720,400|Jack,600,600,600", "Hugo,Isla,Jack", "Loft,Garden room,Annexe", {}),
    "spouses": ("Property,Wife,Husband,Date acquired|Condo,210000,190000,2011-05-02|Sedan,9000,12000,2019-08-30", "Wife,Husband", "Condo,Sedan", {}),
    "availability": ("Volunteer,Phone,Sat am,Sat pm,Sun am|Lena,555-0101,yes,unavailable,yes|Milo,555-0102,no,yes,yes", "Lena,Milo", "Sat am,Sat pm,Sun am", {"forbidden": {"Lena": ["Sat pm"]}}),
    "bids by heir": ("Lot,Description,Bid - Nora,Bid - Otto|1,Sideboard,300,450|2,Barometer,120,80", "Nora,Otto", "Sideboard,Barometer", {}),
    "sections": ("Item,Pia,Quentin|KITCHEN,,|Mixer,40,70|Pans,55,30|GARAGE,,|Ladder,20,45", "Pia,Quentin", "Mixer,Pans,Ladder", {}),
    "thesis topics": ("Matrikelnummer;Nachname;Vorname;Wunsch 1;Wunsch 2|71;Berg;Lea;T3;T1|72;Kurz;Ole;T1;T2", "Lea Berg,Ole Kurz", "T3,T1,T2", {}),
    "food bank": ("Product,Unit,Riverside,Hilltop,Old Town|Rice,kg,5,3,4|Beans,tin,2,5,1|Soap,bar,1,2,5", "Riverside,Hilltop,Old Town", "Rice,Beans,Soap", {}),
    "shoe size": ("Name,Shoe,Skating,Bowling,Climbing|Una,38,4,2,5|Vic,44,1,5,3|Will,41,3,3,3", "Una,Vic,Will", "Skating,Bowling,Climbing", {}),
}  # fmt: skip


@pytest.mark.parametrize("name", SHEETS)
def test_it_is_read_rightly_or_the_guess_is_named(name):
    text, people, items, entries = SHEETS[name]
    instance = read(text.replace("|", "\n"))
    people, items, document = people.split(","), items.split(","), instance.to_dict()
    extra = [x for x in (*instance.agents, *instance.items) if x not in people + items]
    assert [x for x in instance.agents if x not in extra] == people
    assert [x for x in instance.items if x not in extra] == items
    assert all(x in " ".join(instance.guesses) for x in extra)
    assert {key: document.get(key) for key in entries} == entries
