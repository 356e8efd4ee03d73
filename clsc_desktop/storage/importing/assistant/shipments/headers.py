"""Which column of a list of shipments or articles is which, in the usual languages of trade."""

import re
import unicodedata
from collections.abc import Iterator

from clsc_desktop.domain.tables.columns import Table
from clsc_desktop.domain.text.units import currency_in, is_count, masses_in
from clsc_desktop.storage.importing.assistant.blocks import Block
from clsc_desktop.storage.importing.assistant.shipments.fields import ARTICLES, ORIGIN_PLACE

# All words are without their accents. In each table, the first entry that fits holds.
_SIDES = {
    "payer": r"(sold|bill|billed|invoice) ?to|payer|billing|auftraggeber\w*|rechnungs(empf|ort|plz"
    r"|land)\w*|regulierer|facture a|client facture|facturation|donneur|solicitante|pagador",
    "ship_to": r"(ship|shipped|deliver|delivered) ?to|consignee|recipient|receiv\w+|dest|to(?! ?$)"
    r"|^to|destin\w+|\w*empfa\w+|ziel\w*|nach|naar|livre a|client livre|ontvanger|odbiorca"
    r"|delivery (customer|site|point|location|address|city|town|post\w*|zip\w*|country|state)"
    r"|liefer(ort|plz|land|adresse)|(ville|cp|postal|pays|lieu) (de )?livraison",
    "origin": r"(ship|shipped) ?from|from|orig\w*|source|shipping (point|site|location)|shipper"
    r"|sender|warehouse|whse?|[rc]?dc|depot|plant|factory|\w*lager|lager\w*|\w*werk|von|abgang\w*"
    r"|versand(stelle|ort)|absender\w*|entrepot|usine|expediteur|depart|almacen|planta|magazzino"
    r"|deposito|stabilimento|magazijn|magazyn|armazem",
    "customer": r"customers?|cust|client\w*|account|store|shop|dealer|kunde\w*|debitor\w*|klant\w*"
    r"|klient\w*|filiale",
}
_PARTS = {
    "postcode": r"post ?code|postal|zip\w*|\w*plz|postleitzahl|cp|cap|cep|kod pocztowy|psc",
    "city": r"city|town|(liefer|ziel|empfangs|versand|abgangs|kunden|rechnungs)?ort|stadt|ville"
    r"|ciudad|poblacion|localidad|citta|localita|comune|\w*plaats|miasto|cidade",
    "country": r"country|ctry|(liefer|ziel|empfangs|rechnungs)?land|pays|pais|paese|nazione|kraj",
    "state": r"state|province|provincia|bundesland",
    "latitude": r"lat|latitude",
    "longitude": r"lon|long|lng|longitude",
}
_DATE = r"date|day|\w*datum|fecha|data|month|monat|mois|mes|period\w*|week|quarter"
_ORDER = (
    r"order|invoice|delivery|shipment|consignment|document|doc|waybill|awb|bol|auftrag\w*|beleg\w*"
    r"|lieferschein\w*|lieferung\w*|sendung\w*|rechnung\w*|commande|facture|livraison|bl|expedition"
    r"|pedido|factura|albaran|envio|ordine|fattura|ddt|zending\w*|order(no|nr|nummer|id)"
)
_ARTICLE = (
    r"sku|article|item|product|material\w*|part|artikel\w*|produit|produkt\w*|articulo|producto"
    r"|articolo|prodotto|towar"
)
_NAMES = {
    "status": r"\w*status|statut|estado|stato",
    "type": rf"({_ORDER}|line|transaction|movement|billing) type|(beleg|auftrags|faktura)art"
    rf"|^(type|typ|tipo)( (de |di )?({_ORDER}|documento))?$",
    "currency": r"currency|ccy|curr|wahrung|devise|moneda|valuta",
    "unit": r"uom|^(weight |qty |quantity |base )?unit( of measure)?$|\w*einheit"
    r"|^(me|unite|unidad)$",
    "family": rf"famil\w+|famiglia|({_ARTICLE}) (group|category|line|class)|^(category|group)$"
    r"|(waren|produkt|artikel)gr\w+|sparte|gamme|categori[ae]",
    "vehicle": r"mode|vehicle|transport type|versandart|verkehrstrager|modo|modalita|carrier"
    r"|haulier|forwarder|spedit\w+|frachtfuhrer|transporteur|transportista|vettore|vervoerder",
    "article": _ARTICLE,
    "order": _ORDER,
}
_CARRIER = r"carrier|haulier|forwarder|spedit\w+|frachtfuhrer|transporteur|transportista|vettore"
_CODE = r"id|no|nr|num|number|code|key|ref|n|codigo|codice|numero|\w+(nr|nummer|code)"
_OTHER_FACT = (
    r"type|group|segment|class|category|region|rep|street|address|phone|e?mail|contact|port|terms"
    r"|order|po|\w*gruppe|strasse"
)
_PIECE = r"units?|each|piece|pcs?|ea|stuck\w*|stk|einzel\w*|unitaire|unitario|item"
_PER = r"(per|pro|je|par|por|/)"
_FREIGHT = r"freight|\w*fracht\w*|fret|flete|\w*transport\w*|trasporto|shipping|haulage|carriage" \
    r"|versand\w*|vracht\w*|port|porto|portes?|nolo|delivery (costs?|charges?)|postage|cartage" \
    r"|fretes?|fletes|affretement|acheminement|(liefer|zustell|speditions|porto)kosten" \
    r"|(verzend|vervoers?|bezorg)kosten|przewoz\w*|(frais|couts?|gastos|costes?|costos?|costi" \
    r"|spese|custos?|koszty?) (de |d |di )?(livraison|expedition|envoi|envio|spedizione|consegna" \
    r"|entrega|wysylki|dostawy)"  # fmt: skip
# "Net value excl. freight" is no freight.
_BUT_FOR_FREIGHT = (
    rf"(hors|sans|franco de|e?xcl\w*|exkl\w*|incl\w*|inkl\w*|ohne|without|sin|senza) ({_FREIGHT})"
    rf"|({_FREIGHT}) (inclus\w*|compris|included|excluded)"
)
_PURCHASE = (
    r"(prix|valeur|montant|couts?) (d )?achat|(prezzo|costo|valore) (d |di )?acquisto|cena zakupu"
    r"|(precio|preco|valor|coste) (de )?(compra|custo)|inkoop(prijs|waarde)|einkaufswert"
    r"|purchase value"
)
_WEIGHT = r"weight|wt|\w*gewicht\w*|poids|peso|waga|tonnage|mass"
_COST = r"costs?|cogs|\w*kosten|couts?|costes?|costo|\w*einstand\w*|wareneinsatz|ek|einkauf\w*" \
    rf"|revient|purchase|kostprijs|{_PURCHASE}"  # fmt: skip
_PRICE = r"price|\w*preis|prix|precio|preco|prezzo|\w*prijs|vk|cena"
SALES = r"revenue|turnover|sales|\w*umsatz|erlos|ca|chiffre|ventes?|ventas|omzet|fatturato|ricavi"
_FIRM = (
    r"raison sociale|razon social|ragione sociale|razao social|firma|firmenname|bedrijfsnaam"
    r"|(company|business) name|nazwa firmy"
)
_VALUE = r"revenue|value|turnover|\w*umsatz|\w*wert|\w*betrag|erlos|montant|ca|chiffre|importe" \
    r"|importo|ventas|omzet|net sales"  # fmt: skip
_QUANTITY = r"qty|quant\w*|\w*menge|anzahl|qte|cantidad|unidades|aantal|ilosc|volume|shipped"
_NO_AMOUNT = r"min\w*|max\w*|capacity|limit|stock|tax|vat|mwst|discount|margin|days?|km|miles"
_EXTRAS = r"surcharges?|\w*zuschlag|fees?|duty|tolls?|maut|deposit|pfand|insurance"
_PASSED_ON = r"(re)?charged|billed|customer|revenue|income|weiterberechn\w*"


def fields_in(block: Block, table: Table) -> dict[int, str]:
    """Of the columns that may be one field, the first of the best rank is it."""
    best: dict[str, tuple[int, int]] = {}
    for at, header in block.headers.items():
        for name, rank in _meanings(block, at, plain(header), table):
            if name in table.names:
                best[name] = min(best.get(name, (rank, at)), (rank, at))
    for spare in ("payer", "customer_id"):
        if spare in best and "customer" not in best:
            best["customer"] = best.pop(spare)
    return {at: name for name, (_, at) in sorted(best.items(), key=lambda entry: entry[1][1])}


def plain(text: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[a-z]{2})(?=[A-Z])", " ", text)
    letters = unicodedata.normalize("NFKD", spaced.casefold().replace("ł", "l"))
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+|[/%€$£]", bare.replace("#", " no ")))


def has(pattern: str, words: str) -> bool:
    return bool(re.search(rf"(?<!\w)({pattern})(?!\w)", words))


def _first(patterns: dict[str, str], words: str) -> str:
    return next((name for name, pattern in patterns.items() if has(pattern, words)), "")


def _meanings(block: Block, at: int, words: str, table: Table) -> Iterator[tuple[str, int]]:
    is_code, side, part = has(_CODE, words), _first(_SIDES, words), _first(_PARTS, words)
    is_figure = (at in block.number_columns or not block.column(at)) and not (is_code or part)
    if at in block.date_columns or (has(_DATE, words) and not has(f"{_PER}|count", words)):
        is_other = has(r"order|due|request\w*|valid|auftrag\w*|bestell\w*|commande", words)
        yield "date", is_other + 2 * (at not in block.date_columns)
    elif is_figure and (figure := _figure(block.headers[at], words, table)):
        yield figure, _rank_of(figure, words)
    elif part and side == "origin":
        yield from ((name, 0) for name in ORIGIN_PLACE if name.endswith(part))
    elif part:
        yield part, ("ship_to", "", "customer", "payer").index(side)
    elif side and not has(_OTHER_FACT, words):
        if side == "origin":
            yield side, 2 * is_code + (not has(r"from|orig\w*", words))
        elif is_code or at in block.number_columns:
            yield "customer_id", ("ship_to", "customer", "payer").index(side)
        elif side == "ship_to":
            yield "customer", 0
        else:  # Beside a ship-to, a customer is whoever pays.
            yield "payer", side == "payer"
    elif has(_FIRM, words) and not has(f"{_CARRIER}|{_CODE}", words):
        if len(set(block.column(at))) > 1:  # Or else it is the company's own.
            yield "payer", 2
    elif (name := _first(_NAMES, words)) == "article":
        yield name, has(r"name|desc\w*|text|\w*bezeichnung|designation", words)
    elif name == "order":
        yield name, not is_code
    elif name:
        yield name, has(_CARRIER, words)


def _rank_of(figure: str, words: str) -> int:
    """A header that names the figure beats one that only might be it."""
    if figure == "revenue":
        return not has(f"{_VALUE}|{_PRICE}", words)
    is_vague = figure == "freight_paid" and (not has(_FREIGHT, words) or has(_PASSED_ON, words))
    return 2 * is_vague + has(r"net|netto\w*|ordered|volume|list", words)


def _figure(header: str, words: str, table: Table) -> str:
    if (
        "%" in words
        or has(_NO_AMOUNT, words)
        or (has(_EXTRAS, words) and not has("incl\\w*|inkl\\w*|with", words))
    ):
        return ""
    if has(f"{_VALUE}|{_PRICE}", words):
        words = re.sub(rf"(?<!\w)({_BUT_FOR_FREIGHT})(?!\w)", "", words)
    is_total = has(r"total|gesamt\w*|extended|line", words)
    is_each = table is ARTICLES or has(rf"{_PER}|{_PIECE}", words)
    is_money = bool(currency_in(header)) or has(f"{_COST}|{_PRICE}|{_VALUE}", words)
    if has(_FREIGHT, words) and (is_money or not has(f"{_WEIGHT}|{_QUANTITY}", words)):
        return "" if is_each or has("rate|satz|tarif+", words) else "freight_paid"
    if has(_COST, words):
        if is_each or (has(f"standard|std|{_PRICE}", words) and not is_total):
            return "unit_cost"
        is_of_goods = has(rf"goods|cogs|sales|standard|wareneinsatz|{_PURCHASE}|{_ARTICLE}", words)
        return "cost_of_goods" if is_of_goods else "" if is_total else "freight_paid"
    if has(_PRICE, words):
        return "revenue" if is_total else "unit_price"
    if is_money:
        return "unit_price" if table is ARTICLES else "revenue"
    if has(_WEIGHT, words) or masses_in(header):
        return "unit_weight" if table is ARTICLES or has(_PIECE, words) else "weight"
    return "quantity" if has(_QUANTITY, words) or any(map(is_count, words.split())) else ""
