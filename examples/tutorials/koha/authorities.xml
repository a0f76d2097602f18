<?xml version="1.0" encoding="UTF-8"?>
<!-- INVENTED: none of these people, books or publishers exists. -->
<collection xmlns="http://www.loc.gov/MARC21/slim">
<record>
<leader>00000nz  a2200000n  4500</leader>
<controlfield tag="001">1</controlfield>
<controlfield tag="005">20240312093000.0</controlfield>
<datafield tag="100" ind1="1" ind2=" "><subfield code="a">Harrowgale, Edith,</subfield><subfield code="d">1921-1998</subfield></datafield>
<datafield tag="670" ind1=" " ind2=" "><subfield code="a">Wading birds of the northern estuaries, 1962</subfield></datafield>
<datafield tag="942" ind1=" " ind2=" "><subfield code="a">PERSO_NAME</subfield></datafield>
</record>
<record>
<leader>00000nz  a2200000n  4500</leader>
<controlfield tag="001">2</controlfield>
<controlfield tag="005">20240312093000.0</controlfield>
<datafield tag="100" ind1="1" ind2=" "><subfield code="a">Harrowgale, Edith,</subfield><subfield code="d">1970-</subfield></datafield>
<datafield tag="670" ind1=" " ind2=" "><subfield code="a">Sourdough for small bakeries, 2009</subfield></datafield>
<datafield tag="942" ind1=" " ind2=" "><subfield code="a">PERSO_NAME</subfield></datafield>
</record>
<record>
<leader>00000nz  a2200000n  4500</leader>
<controlfield tag="001">3</controlfield>
<controlfield tag="005">20240312093000.0</controlfield>
<datafield tag="100" ind1="1" ind2=" "><subfield code="a">Pellinore-Vance, Tobias,</subfield><subfield code="d">1948-</subfield></datafield>
<datafield tag="670" ind1=" " ind2=" "><subfield code="a">Canal locks and their keepers, 1984</subfield></datafield>
<datafield tag="942" ind1=" " ind2=" "><subfield code="a">PERSO_NAME</subfield></datafield>
</record>
<record>
<leader>00000nz  a2200000n  4500</leader>
<controlfield tag="001">4</controlfield>
<controlfield tag="005">20240312093000.0</controlfield>
<datafield tag="100" ind1="1" ind2=" "><subfield code="a">Pellinore-Vance, T.</subfield></datafield>
<datafield tag="670" ind1=" " ind2=" "><subfield code="a">Canal locks and their keepers, 1984</subfield></datafield>
<datafield tag="942" ind1=" " ind2=" "><subfield code="a">PERSO_NAME</subfield></datafield>
</record>
</collection>
