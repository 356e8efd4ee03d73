"""Every sheet, column and setting of the workbook.

The editors, the checks, the importer, the template and docs/workbook.md all derive from this.
"""

from dataclasses import replace

from clsc_desktop.domain.network.roles import (
    CUSTOMER,
    DEPOT,
    FACILITY_ROLES,
    LEGS,
    PLANT,
    PROCESSOR,
    ROLES,
    SELLER_ROLES,
)
from clsc_desktop.domain.tables.columns import LARGEST_NUMBER, TONS, UNLIMITED, Column, Kind, Table

FORMAT_VERSION = 3
NAME, NUMBER, WHOLE, SHARE, LIMIT, CHOICE = Kind

DEFAULT_CARRIER = "Logistics"
ONLY_PERIOD, ONLY_CHAIN, ONLY_VEHICLE = "1", "Company", "Truck"  # Where a table has no rows.
USUAL_PREMIUM = 0.1  # What new networks start with.

CHAIN_COMPONENTS = (
    "transport", "carbon", "delay", "purchasing", "fixed", "handling", "holding", "shortage",
    "fees", "disposal", "uncollected", "revenue",
)  # fmt: skip
CARRIER_COMPONENTS = ("margin",)
INCOME = ("sales", "margin", "revenue")

# One column per entry reads better than one argument per line.
# fmt: off
_YES_NO = {"yes": ("y", "true", "1", "x", "on", "ja", "oui", "si", "wahr", "vrai"),
           "no": ("n", "false", "0", "off", "nein", "non", "falsch", "faux")}
_ROLES = {name: role.spellings for name, role in ROLES.items()}
_COMPONENTS: dict[str, tuple[str, ...]] = {
    **dict.fromkeys((*CHAIN_COMPONENTS, *INCOME), ()),
    "transport": ("freight", "transportation"), "carbon": ("co2",), "purchasing": ("purchase",),
    "fixed": ("fixed cost",), "holding": ("inventory",), "fees": ("fee",),
}

_CHAIN = Column("chain", NAME, "The chain that the row belongs to.", required=True, refers="chain",
                aliases=("supply chain", "company"))
_PART = Column("part", NAME, "The part.", required=True, refers="part",
               aliases=("material", "component", "item"))
_PERIOD = Column("period", NAME, "A row with a period overrides the row without one, cell by cell.",
                 blank="every period", refers="period",
                 aliases=("month", "quarter", "year", "week", "date", "time period"))
_PRODUCT = Column("product", NAME, "The product.", blank="the chain's only product",
                  refers="product", aliases=("item", "sku"))
_SITE = Column("site", NAME, "The site.", required=True, refers="site",
               aliases=("location", "facility", "node"))
_ACTOR = Column("actor", NAME, "A chain or a partner.", required=True, refers="actor",
                aliases=("decision maker", "company", "partner"))
_CAPACITY = Column("capacity", LIMIT, "", default=UNLIMITED, unit="t",
                   aliases=("cap", "max capacity", "maximum capacity", "limit"))
_ITEM = Column("item", NAME, 'A part, a product, a material, or a used product: "used Pack".',
               required=True, refers="item", aliases=("material", "product", "part"))
_CO2 = Column("co2_per_ton", NUMBER, "", default=0.0, unit="kg/t", since=3,
              aliases=("co2", "emissions", "emission factor", "carbon footprint"))

SETTING_COLUMNS = {column.name: column for column in (
    Column("format", WHOLE, "The version of the workbook format.", default=FORMAT_VERSION, least=1),
    Column("name", NAME, "The network's name, for titles.", default=""),
    Column("currency", NAME, "A label for money, such as EUR.", default=""),
    Column("unit", NAME, "What quantities count: t, kg, pieces, pallets or anything else.",
           default=TONS, aliases=("quantity unit", "unit of measure", "uom")),
    Column("carbon_price", NUMBER, "What a chain pays for its emissions.", default=0.0,
           unit="money/kg", aliases=("co2 price", "carbon tax", "carbon cost", "co2 cost")),
    Column("delay_cost", NUMBER, "The cost of being behind the fastest vehicle on a supplier lane.",
           default=0.0, unit="money/t·h"),
    Column("logistics_margin", SHARE, "The carriers' profit as a share of what the chains pay.",
           default=0.0, most=1, aliases=("carrier margin",)),
    Column("max_premium", SHARE, "The most that a compromise may cost a chain above its least "
           "cost, as a share of that.", blank="no limit", aliases=("premium", "cost limit")),
    Column("min_shipment", NUMBER, "The least size of a shipment that takes place.", default=0.0,
           unit="t", aliases=("least shipment",)),
    Column("allow_surplus", CHOICE, "Customers may receive more than their demand.", default="no",
           choices=_YES_NO),
    Column("pool_returns", CHOICE, "Parts recovered from one chain's products may go to another.",
           default="no", choices=_YES_NO),
    Column("road_factor", NUMBER, "Road km per great-circle km (earth radius 6371 km).",
           default=1.25, positive=True, aliases=("circuity factor", "detour factor")),
    Column("same_sites", CHOICE, "A facility is open in all periods or in none, but for those in "
           "which it has a status.", default="no", choices=_YES_NO),
    Column("single_source", CHOICE, "The default of Sites' single_source, for all customers.",
           default="no", choices=_YES_NO, aliases=("single sourcing",)),
    Column("max_distance", LIMIT, "The default of Sites' max_distance, for all customers.",
           default=UNLIMITED, unit="km", aliases=("service distance",)),
    Column("discount_rate", SHARE, "The rate for one period. Money of the period at position i, "
           "counted from 0, is divided by (1 + rate)^i.", default=0.0, most=1, since=3,
           aliases=("discount rate per period", "interest rate")),
    Column("share_trips", CHOICE, "A chain's items on one lane, by one vehicle and in one period, "
           "share their trips.", default="no", choices=_YES_NO, since=3,
           aliases=("shared trips", "mixed loads")),
)}

SETTINGS = Table("Settings", "Figures that hold for the whole network.", (
    Column("setting", CHOICE, "The setting's name.", required=True,
           choices={name: column.aliases for name, column in SETTING_COLUMNS.items()},
           aliases=("parameter", "key", "option", "name")),
    Column("value", NAME, "Its value.", blank="the setting's default"),
), key=("setting",), aliases=("parameters", "options", "general"))

PERIODS = Table("Periods", "The planning periods, in order. With no rows there is one, named 1.", (
    replace(_PERIOD, help="The period's name.", required=True, blank="", refers="",
            defines="period", aliases=(*_PERIOD.aliases, "name")),
), key=("period",), aliases=("calendar", "time periods"))

CHAINS = Table("Chains", "The allied companies. With no rows, those that Sites names, or one.", (
    replace(_CHAIN, help="The chain's name.", refers="", defines="chain",
            aliases=(*_CHAIN.aliases, "name")),
    Column("collection_rate", SHARE, "The share of delivered products that comes back.",
           default=0.0, most=1, aliases=("return rate", "collection")),
    Column("recovery_rate", SHARE, "The share of a returned product's parts that is recovered.",
           default=1.0, most=1, aliases=("yield", "recovery")),
    Column("return_lag", WHOLE, "The time from delivery to return. With one period, anything but 0 "
           "means that nothing sold comes back, so new rows then start with 0.", default=1.0,
           unit="periods", aliases=("lag",)),
    Column("safety_stock", SHARE, "Each plant's least stock of each part, as a share of the "
           "chain's demand in the period.", default=0.0),
    Column("co2_cap", LIMIT, "The most emissions over all periods: on the lanes it pays for, and "
           "of its goods at sites.",
           default=UNLIMITED, unit="kg", aliases=("emission cap", "co2 limit", "carbon cap")),
    Column("min_collected", SHARE, "The least share of its returns that is collected, over all "
           "periods and products.", default=0.0, most=1, since=3,
           aliases=("collection target", "min collection")),
), key=("chain",), aliases=("supply chains", "companies"),
   common=("chain", "collection_rate", "recovery_rate", "return_lag", "safety_stock", "co2_cap"))

ITEMS = Table("Items", "What an item weighs, and how much of a product comes back.", (
    replace(_ITEM, help="A part, a product or a material. A used product weighs as the new one.",
            aliases=(*_ITEM.aliases, "name", "sku", "article")),
    Column("weight", NUMBER, "One unit of the item, in the setting unit: 0.45 for a 450 kg pack.",
           default=1.0, positive=True, unit="t",
           aliases=("unit weight", "weight per unit", "mass", "net weight", "weight per piece",
                    "piece weight", "item weight", "weight each")),
    Column("collection_rate", SHARE, "The share of this product that comes back.", most=1,
           blank="the chain's if its plants make it, or else 0", aliases=("return rate",)),
), key=("item",), aliases=("item weights",), since=3)

PARTS = Table("Parts", "What each product is made of. Without rows, a chain's products are "
              "those that its Demand names, made of nothing.", (
    replace(_CHAIN, required=False, blank="the only chain"),
    Column("product", NAME, "The product.", blank="the chain's name", defines="product"),
    replace(_PART, refers="", defines="part"),
    Column("share", SHARE, "How much of the part is in one unit of the product. Shares need not "
           "sum to 1.",
           required=True, aliases=("weight share", "ratio", "quantity", "qty", "fraction")),
), key=("chain", "product", "part"), aliases=("bom", "bill of materials"))

VEHICLES = Table("Vehicles", "The ways to carry goods. With no rows there is one, Truck.", (
    Column("vehicle", NAME, "The vehicle's name.", required=True, defines="vehicle",
           aliases=("vehicle type", "mode", "truck", "name")),
    Column("owner", NAME, "The carrier. It is a partner where logistics_margin is above 0.",
           default=DEFAULT_CARRIER, defines="actor", aliases=("carrier", "operator")),
    Column("cost_per_ton_km", NUMBER, "The freight rate.", default=0.0, unit="money/t·km",
           aliases=("freight rate", "rate", "cost per tkm", "cost")),
    Column("co2_per_km", NUMBER, "Emissions of each trip, whatever its load.", default=0.0,
           unit="kg/km", aliases=("emissions per km", "co2", "emissions")),
    Column("co2_per_ton_km", NUMBER, "Emissions that grow with the load.", default=0.0,
           unit="kg/t·km", aliases=("emissions per ton km", "co2 per tkm", "co2", "emissions")),
    Column("speed", LIMIT, "The average speed.", default=UNLIMITED, blank="instant", unit="km/h",
           positive=True, aliases=("average speed",)),
    replace(_CAPACITY, help="The load of one trip.", positive=True,
            aliases=(*_CAPACITY.aliases, "payload", "max load")),
    Column("legs", NAME, f"The legs that it serves, separated by commas: {', '.join(LEGS)}.",
           blank="all"),
    Column("cost_per_ton", NUMBER, "Adds to distance × cost_per_ton_km.", default=0.0,
           unit="money/t", since=3),
    Column("cost_per_trip", NUMBER, "The cost of each trip, whatever its load.", default=0.0,
           unit="money", since=3,
           aliases=("trip cost", "cost per truck", "cost per load", "fixed cost per trip")),
    Column("cost_per_trip_km", NUMBER, "The cost of each km of a trip, whatever its load.",
           default=0.0, unit="money/km", since=3,
           aliases=("cost per truck km", "cost per vehicle km", "cost per km")),
    replace(_CHAIN, help="Only this chain's goods may use it.", required=False, blank="any chain",
            aliases=(), since=3),
), key=("vehicle",), aliases=("fleet", "trucks", "transport modes", "modes"),
   common=("vehicle", "cost_per_ton_km", "co2_per_ton_km", "capacity"))

SITES = Table("Sites", "Every plant, depot and customer; and any supplier, collector, center "
              "and processor.", (
    replace(_SITE, help="The site's name.", refers="", defines="site",
            aliases=(*_SITE.aliases, "name")),
    Column("role", CHOICE, "What the site does.", required=True, choices=_ROLES,
           aliases=("type", "kind", "site type", "category")),
    replace(_CHAIN, help="The chain that runs the site, and that it alone serves.",
            required=False, blank="shared, or the only chain"),
    Column("owner", NAME, "Who runs a shared site: a partner, or a chain that opens its own site "
           "to its allies. A depot or processor needs one to be shared.",
           blank="Suppliers or Centers", defines="actor", aliases=("operator", "partner")),
    Column("latitude", NUMBER, "North is positive.", unit="°", least=-90, most=90,
           aliases=("lat", "lattitude")),
    Column("longitude", NUMBER, "East is positive.", unit="°", least=-180, most=180,
           aliases=("lon", "long", "lng")),
    Column("single_source", CHOICE, "In each period the customer gets everything from one site.",
           blank="as in Settings", choices=_YES_NO, aliases=("single sourcing", "single sourced")),
    Column("max_distance", LIMIT, "No delivery to the customer goes further.",
           blank="as in Settings", unit="km", aliases=("service distance",)),
    Column("existing", CHOICE, "The facility is open before the first period.", default="no",
           choices={"yes": (*_YES_NO["yes"], "existing", "current"),
                    "no": (*_YES_NO["no"], "candidate", "new", "planned", "potential", "proposed")},
           aliases=("already open", "exists", "exists today", "existing today", "existing site",
                    "open today", "open now", "currently open", "in operation", "current site")),
    Column("group", NAME, "A name for Groups, or several separated by semicolons.",
           defines="group"),
    Column("city", NAME, "Gives the position, where latitude and longitude are blank.",
           aliases=("town",)),
    Column("country", NAME, "Tells cities of one name apart: a country or province, or its code.",
           aliases=("nation",)),
    Column("postcode", NAME, "With the country, gives the position more closely than the city.",
           aliases=("postal code", "zip", "zip code", "plz", "postleitzahl", "code postal",
                    "código postal"), since=3),
), key=("site",), required=True, aliases=("locations", "nodes"),
   common=("site", "role", "latitude", "longitude", "city"))

FACILITIES = Table("Facilities", "What plants, depots, collectors, centers and processors can "
                   "handle, and what they cost.", (
    replace(_SITE, help="The facility.", roles=FACILITY_ROLES,
            aliases=(*_SITE.aliases, "plant", "depot", "warehouse", "center", "name")),
    _PERIOD,
    replace(_CAPACITY, help="The most throughput in a period: the weight that a plant or depot "
            "sends, or that a collector or center takes in, or a processor's runs."),
    Column("fixed_cost", NUMBER, "The cost of each period in which it is open.", default=0.0,
           unit="money", aliases=("fixed", "fix cost")),
    Column("unit_cost", NUMBER, "The cost of throughput.", default=0.0, unit="money/t",
           aliases=("variable cost", "handling cost", "production cost", "processing cost",
                    "cost per unit", "var cost")),
    Column("status", CHOICE, "Forces the site open or closed.", blank="the plan chooses",
           choices={"open": ("opened",), "closed": ("close", "shut")}),
    Column("min_throughput", NUMBER, "The least throughput while it is open.", default=0.0,
           unit="t", aliases=("least throughput", "min volume")),
    Column("opening_cost", NUMBER, "Paid in a period in which it is open after being closed.",
           default=0.0, unit="money", aliases=("setup cost", "cost to open")),
    Column("closing_cost", NUMBER, "Paid in a period in which it is closed after being open.",
           default=0.0, unit="money", aliases=("closure cost", "cost to close")),
    Column("fee", NUMBER, "What a chain pays the owner of a shared facility for throughput.",
           default=0.0, unit="money/t", aliases=("handling fee",)),
    replace(_CO2, help="The emissions of throughput. They count for the chain whose goods it is."),
), key=("site", "period"), overrides="period", aliases=("plants and centers",),
   common=("site", "capacity", "fixed_cost", "unit_cost"))

OFFERS = Table("Offers", "Who sells which part. A site sells only in the periods covered here.", (
    replace(_SITE, help="A supplier or a center.", roles=SELLER_ROLES,
            aliases=(*_SITE.aliases, "supplier", "vendor", "seller")),
    replace(_PART, help="The part. A supplier may also offer a material."),
    _PERIOD,
    Column("price", NUMBER, "What the buying chain pays.", default=0.0, unit="money/t",
           aliases=("unit price", "purchase price", "cost", "price per ton")),
    replace(_CAPACITY, help="The most that it sells in a period.",
            aliases=(*_CAPACITY.aliases, "supply", "available", "max quantity")),
    Column("disposal_cost", NUMBER, "Centers only: the cost of recovered parts that are not sold. "
           "Below 0, it is income from scrap.", blank="no disposal", unit="money/t",
           least=-LARGEST_NUMBER, aliases=("disposal", "scrap cost")),
    Column("unit_cost", NUMBER, "What each unit sold costs whoever runs the site.", default=0.0,
           unit="money/t", aliases=("own cost", "supplier cost")),
    replace(_CO2, help="The emissions in each unit bought. They count for the buying chain."),
), key=("site", "part", "period"), overrides="period",
   common=("site", "part", "period", "price", "capacity", "disposal_cost", "unit_cost"),
   aliases=("supply", "prices", "price list", "sourcing"))

STOCK = Table("Stock", "Each plant's limits and costs for each part.", (
    Column("plant", NAME, "The plant.", required=True, refers="site", roles=(PLANT,),
           aliases=("site", "factory", "location", "facility")),
    _PART,
    _PERIOD,
    Column("max_use", LIMIT, "The most that it can use in a period.", default=UNLIMITED, unit="t",
           aliases=("max usage", "max consumption")),
    Column("min_stock", NUMBER, "The least closing stock.", default=0.0, unit="t",
           aliases=("min inventory",)),
    Column("max_stock", LIMIT, "The most closing stock.", default=UNLIMITED, unit="t",
           aliases=("max inventory", "storage capacity")),
    Column("holding_cost", NUMBER, "The cost of closing stock, each period.", default=0.0,
           unit="money/t", aliases=("inventory cost", "storage cost", "carrying cost")),
    Column("opening_stock", NUMBER, "The stock at the start; read in the first period.",
           default=0.0, unit="t", aliases=("initial stock", "initial inventory",
                                           "opening inventory", "starting stock")),
), key=("plant", "part", "period"), overrides="period", aliases=("inventory", "inventories"))

DEMAND = Table("Demand", "What each customer needs.", (
    Column("customer", NAME, "The customer.", required=True, refers="site", roles=(CUSTOMER,),
           aliases=("client", "market", "site", "location", "ship to", "ship to party", "sold to",
                    "sold to party", "bill to", "consignee")),
    _PRODUCT,
    _PERIOD,
    Column("demand", NUMBER, "What it needs in the period.", default=0.0, unit="t",
           aliases=("quantity", "qty", "volume", "tons", "forecast", "amount")),
    Column("shortage_cost", NUMBER, "The cost of demand that is not met.", blank="must be met",
           unit="money/t", aliases=("penalty", "penalty cost", "stockout cost", "lost sales cost")),
    Column("prior_returns", NUMBER, "Used products from sales before the first period that come "
           "back in this one.", default=0.0, unit="t", aliases=("initial returns",)),
    Column("demand_low", NUMBER, "The least that the demand may be. A row that gives a demand "
           "inherits neither end.", blank="the demand", unit="t",
           aliases=("low demand", "low", "min demand", "demand min", "low forecast",
                    "forecast low", "low case", "lower bound", "pessimistic")),
    Column("demand_high", NUMBER, "The most that the demand may be.", blank="the demand", unit="t",
           aliases=("high demand", "high", "max demand", "demand max", "high forecast",
                    "forecast high", "high case", "upper bound", "optimistic")),
    Column("price", NUMBER, "The chain's revenue for each unit of the demand that is met. With a "
           "shortage_cost of 0 the sale is optional.", default=0.0, unit="money/t", since=3,
           aliases=("selling price", "sales price", "unit price", "unit revenue")),
    Column("uncollected_cost", NUMBER, "Returns may stay uncollected, at this cost to the chain.",
           blank="must be collected", unit="money/t", since=3,
           aliases=("uncollected penalty", "non collection cost")),
), key=("customer", "product", "period"), required=True, overrides="period",
   aliases=("forecast", "orders", "customer demand"), common=("customer", "demand"))

LANES = Table("Lanes", "Where goods can travel. With no rows, every possible lane exists.", (
    Column("origin", NAME, "Where the goods leave.", required=True, refers="site",
           aliases=("from", "source", "from site", "ship from", "start", "von", "origen",
                    "origine")),
    Column("destination", NAME, "Where they arrive.", required=True, refers="site",
           aliases=("to", "dest", "to site", "ship to", "target", "end", "nach", "destino")),
    Column("vehicle", NAME, "A row with a vehicle overrides the row without one. A lane with only "
           "named vehicles is open to those alone.", blank="every vehicle", refers="vehicle",
           aliases=("mode", "truck", "vehicle type")),
    replace(_ITEM, help="Such a row gives only the cost_per_ton of that item. A lane with only "
            "such rows carries those items alone.", required=False, blank="every item", since=3),
    Column("distance", NUMBER, "The road distance.", blank="from coordinates", unit="km",
           aliases=("km", "dist", "length", "miles")),
    Column("hours", NUMBER, "The travel time.", blank="distance / speed", unit="h",
           aliases=("time", "transit time", "travel time", "lead time", "duration")),
    Column("cost_per_ton", NUMBER, "The freight.", blank="distance × rate", unit="money/t",
           aliases=("freight", "freight cost", "cost", "transport cost", "rate", "freight rate",
                    "shipping cost", "transportation cost")),
    Column("cost_per_trip", NUMBER, "A quote for one trip. With this or a cost_per_ton, none of "
           "the vehicle's rates applies.", blank="the vehicle's rates", unit="money", since=3,
           aliases=("trip cost", "cost per truck", "cost per load", "rate per truck",
                    "price per truck", "price per load", "price per truckload", "truckload rate",
                    "truckload cost", "ftl rate", "ftl cost", "ftl price")),
    replace(_CAPACITY, help="The most weight in a period: on the whole lane, or by the vehicle "
            "that the row names.", since=3, aliases=(*_CAPACITY.aliases, "lane capacity")),
), key=("origin", "destination", "vehicle", "item"), overrides="vehicle",
   aliases=("routes", "distances", "arcs", "links", "distance matrix"),
   common=("origin", "destination", "distance", "cost_per_ton"))

GROUPS = Table("Groups", "How many of a group's facilities are open.", (
    Column("group", NAME, "A value of Sites' group, a role, or a recipe.", required=True,
           refers="group", aliases=("role", "name")),
    _PERIOD,
    Column("min_open", WHOLE, "The fewest that are open.", default=0.0,
           aliases=("min", "min sites", "at least")),
    Column("max_open", LIMIT, "The most that are open. Sizes of one site are a group with 1.",
           default=UNLIMITED, aliases=("max", "max sites", "at most")),
    replace(_CHAIN, help="The chain that sets the limit. Allies without it are not held to it.",
            required=False, blank="all chains", aliases=(), since=3),
), key=("group", "period"), overrides="period", aliases=("site groups",), since=2,
   common=("group", "period", "min_open", "max_open"))

PRODUCTION = Table("Production", "A plant with rows here makes only those products, in the periods "
                   "covered.", (
    STOCK.column("plant"),
    _PRODUCT,
    _PERIOD,
    replace(_CAPACITY, help="The most of this product that it makes in a period."),
    Column("unit_cost", NUMBER, "Adds to the unit_cost in Facilities.", default=0.0,
           unit="money/t", aliases=("variable cost", "production cost", "cost")),
), key=("plant", "product", "period"), overrides="period", aliases=("production lines",), since=2)

DEPOT_STOCK = Table("Depot stock", "What depots may store. A depot stores only what has a row.", (
    Column("depot", NAME, "The depot.", required=True, refers="site", roles=(DEPOT,),
           aliases=("site", "warehouse", "dc", "location", "facility")),
    replace(_CHAIN, help="Whose goods.", required=False, blank="the only one that fits"),
    _PRODUCT,
    _PERIOD,
    replace(STOCK.column("min_stock"), help="The least closing stock while the depot is open, but "
            "for the period before it closes."),
    STOCK.column("max_stock"),
    replace(STOCK.column("holding_cost"), help="What the chain pays for closing stock."),
    replace(STOCK.column("opening_stock"), help="The stock at the start. It is lost if the depot "
            "is closed in the first period."),
), key=("depot", "chain", "product", "period"), overrides="period", since=2,
   aliases=("depot inventory", "warehouse stock", "warehouse inventory", "dc stock"))

RECIPES = Table("Recipes", "What one run of a recipe uses and makes. Write each for one unit of "
                "its main input.", (
    Column("recipe", NAME, "The recipe's name.", required=True, defines="recipe",
           aliases=("process", "step", "operation", "process step")),
    replace(_ITEM, refers="", defines="item",
            help='A part, a product or a used product such as "used Pack". Any other name is a '
            "material."),
    Column("input", NUMBER, "How many units of the item one run uses.", default=0.0,
           aliases=("in", "uses", "consumes", "input quantity", "input qty", "quantity in",
                    "qty in")),
    Column("output", NUMBER, "How many units of the item one run makes.", default=0.0,
           aliases=("out", "makes", "yield", "produces", "output quantity", "output qty",
                    "quantity out", "qty out")),
), key=("recipe", "item"), aliases=("processes", "yields"), since=3)

PROCESSING = Table("Processing", "Which processor runs which recipe, in the periods covered. The "
                   "figures add to those of Facilities.", (
    replace(_SITE, help="The processor.", roles=(PROCESSOR,),
            aliases=(*_SITE.aliases, "processor")),
    replace(RECIPES.column("recipe"), help="The recipe.", defines="", refers="recipe"),
    _PERIOD,
    replace(_CAPACITY, help="The most runs in a period, for all chains together.", unit="runs",
            aliases=(*_CAPACITY.aliases, "max runs", "capacity in runs")),
    Column("unit_cost", NUMBER, "What a run costs whoever runs the site.", default=0.0,
           unit="money/run", aliases=("variable cost", "processing cost", "cost per run", "cost",
                                      "unit cost per run")),
    Column("fee", NUMBER, "What a chain pays the owner of a shared site for a run.", default=0.0,
           unit="money/run", aliases=("processing fee", "gate fee", "fee per run")),
    replace(_CO2, help="The emissions of a run. They count for the chain whose goods it uses.",
            unit="kg/run", aliases=(*_CO2.aliases, "co2 per run", "emissions per run"), since=1),
    Column("lag", WHOLE, "The time until the outputs appear. Those that would appear after the "
           "last period appear in the last.", default=0.0, unit="periods",
           aliases=("lead time",)),
), key=("site", "recipe", "period"), overrides="period", since=3,
   aliases=("process costs", "processing costs"),
   common=("site", "recipe", "capacity", "unit_cost"))

OUTLETS = Table("Outlets", "What a processor may sell at its gate, or pay to be rid of.", (
    PROCESSING.column("site"),
    replace(_ITEM, help="An output of one of its recipes."),
    _PERIOD,
    Column("price", NUMBER, "What whoever runs the site gets for a unit. Below 0, it is a fee for "
           "getting rid of it.", default=0.0, unit="money/t", least=-LARGEST_NUMBER,
           aliases=("selling price", "sales price", "unit price", "value")),
    replace(_CAPACITY, help="The most units in a period, for all chains together."),
), key=("site", "item", "period"), overrides="period", since=3,
   aliases=("offtake", "scrap prices", "outlet prices"),
   common=("site", "item", "price", "capacity"))

HISTORY = Table("History", "What was really shipped, for the page Today. No plan is bound by it.", (
    replace(LANES.column("origin"), help="Where the goods left."),
    replace(LANES.column("destination"), help="Where they arrived."),
    replace(_CHAIN, help="Whose goods.", required=False, blank="the only one that fits"),
    replace(_ITEM, help="What was shipped.", required=False, blank="the only one that fits",
            aliases=(*_ITEM.aliases, "sku", "article")),
    replace(_PERIOD, help="When.", blank="the only period", aliases=()),
    replace(LANES.column("vehicle"), help="What carried it.", blank="the lane's cheapest"),
    Column("quantity", NUMBER, "How much of the item.", required=True, unit="t",
           aliases=("qty", "shipped", "quantity shipped", "volume", "tons")),
    Column("freight_paid", NUMBER, "What carrying it cost.", blank="not known", unit="money",
           aliases=("freight", "paid", "freight cost", "actual freight", "transport cost")),
    Column("trips", NUMBER, "How many trips it took.", blank="the fewest that carry it",
           positive=True, aliases=("loads", "trucks", "number of trips")),
), key=("origin", "destination", "chain", "item", "period", "vehicle"), since=3,
   aliases=("shipment history",), common=("origin", "destination", "quantity", "freight_paid"))

JUDGMENTS = Table("Judgments", "How much each partner matters. With no rows, all weigh the same.", (
    Column("judge", NAME, "Who compares.", required=True, defines="judge",
           aliases=("expert", "decision maker")),
    Column("first", NAME, "This partner is (low, mid, high) times as important as the second.",
           required=True, refers="actor", aliases=("first partner",)),
    Column("second", NAME, "The partner that it is compared with.", required=True, refers="actor",
           aliases=("second partner",)),
    Column("low", NUMBER, "At least so many times.", required=True, positive=True,
           aliases=("l", "lower", "min")),
    Column("mid", NUMBER, "Most likely so many times.", required=True, positive=True,
           aliases=("m", "middle", "medium", "most likely")),
    Column("high", NUMBER, "At most so many times.", required=True, positive=True,
           aliases=("u", "upper", "max")),
), key=("judge", "first", "second"), aliases=("judgements", "comparisons", "ahp", "fuzzy ahp"))

PRIORITIES = Table("Priorities", "How each actor weighs its costs. A missing row weighs 1.", (
    _ACTOR,
    Column("component", CHOICE, "One of the actor's costs or incomes.", required=True,
           choices=_COMPONENTS, aliases=("cost component", "criterion")),
    Column("weight", SHARE, "What one unit of money in it counts for.", required=True,
           aliases=("priority", "importance")),
), key=("actor", "component"))

GOALS = Table("Goals", "Values that replace the pay-off table's, on the scale of the objective.", (
    _ACTOR,
    Column("best", NUMBER, "The objective that fully satisfies the actor. For a chain it is a "
           "cost, so a profit is below 0.", unit="money",
           blank="from the pay-off table", least=-LARGEST_NUMBER, aliases=("ideal", "target")),
    Column("worst", NUMBER, "The objective beyond which it walks away.", unit="money",
           blank="from the pay-off table", least=-LARGEST_NUMBER, aliases=("nadir", "limit")),
), key=("actor",), aliases=("targets", "aspirations"))

UNCERTAINTY = Table("Uncertainty", "How far an input may be from its figure in the tables.", (
    Column("input", NAME, "One of the factors demand, demand:CHAIN, supplier_price, "
           "supplier_capacity, freight, collection_rate, recovery_rate, price and outlet_price "
           "(the last two also as price:ITEM), or a setting such as carbon_price.",
           required=True, aliases=("lever", "parameter", "variable", "factor")),
    Column("low", SHARE, "The least that it may be: 0.85 for a factor that may be 15 % lower.",
           blank="as in the tables", least=-LARGEST_NUMBER, aliases=("min", "lower", "from")),
    Column("high", SHARE, "The most that it may be.", blank="as in the tables",
           least=-LARGEST_NUMBER, aliases=("max", "upper", "to")),
), key=("input",), aliases=("uncertainties", "ranges"), since=2)

DEMAND_ENDS = ("demand_low", "demand_high")

TABLES = {table.name: table for table in (
    SETTINGS, PERIODS, CHAINS, PARTS, VEHICLES, SITES, FACILITIES, OFFERS, STOCK, DEMAND, LANES,
    GROUPS, PRODUCTION, DEPOT_STOCK, ITEMS, RECIPES, PROCESSING, OUTLETS, HISTORY, JUDGMENTS,
    PRIORITIES, GOALS, UNCERTAINTY,
)}
COMMON_TABLES = (SITES, DEMAND, FACILITIES, LANES, VEHICLES)  # All that most networks need.
# Format 1 read these headers as other names of its own columns.
FORMER_MEANINGS = {
    FACILITIES.column("opening_cost"): FACILITIES.column("fixed_cost"),
    OFFERS.column("unit_cost"): OFFERS.column("price"),
}
# fmt: on
